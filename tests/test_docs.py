"""Every Multics example in the README and docs/ is a transcript, and must pass."""

from pathlib import Path

import pytest

from simulator.sessions.checking import Page

ROOT = Path(__file__).parent.parent
PAGES = [
    Page(path.relative_to(ROOT).as_posix(), path.read_text(encoding="utf-8"))
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
]
EXAMPLES = [
    pytest.param(page, block, id=f"{page.name}:{block.start}")
    for page in PAGES
    for block in page.blocks
]


@pytest.mark.parametrize(("page", "block"), EXAMPLES)
def test_example(page, block):
    if corrections := page.check(block):
        pytest.fail("\n".join(page.diff(corrections)), pytrace=False)

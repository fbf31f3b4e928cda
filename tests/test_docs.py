"""The examples in the README and docs/ are run, and their links are followed."""

import doctest
import re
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


def table_cells():
    """Each line in the table of the same tasks in all four languages."""
    text = (ROOT / "docs/languages.md").read_text(encoding="utf-8")
    table = text[text.index("| task |") :].partition("\n\n")[0].split("\n")
    (_, *languages, _), _, *rows = [re.split(r"(?<!\\)\|", row)[1:-1] for row in table]
    for _, *cells, prints in rows:
        for language, cell in zip(languages, cells, strict=True):
            if cell.strip() != "none":
                line = cell.strip().strip("`").strip().replace("\\|", "|")
                yield language.strip(), line, re.findall("`(.+?)`", prints)


@pytest.mark.parametrize(("language", "line", "printed"), list(table_cells()))
def test_the_same_tasks_in_all_four_languages(boot, language, line, printed):
    assert boot(shell=language).output(line).split("\n") == printed


def test_the_python_examples():
    failed, attempted = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert attempted > 5
    assert not failed


def test_the_example_of_a_lesson(cli, tmp_path):
    text = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    (tmp_path / "own.md").write_text(text.split("````")[1].removeprefix("markdown\n"))
    assert "finished" in cli("learn", "own.md", input="an memo agenda\npredict 12\n").stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_file_names_lead_somewhere(page):
    text, here = "\n".join(page.lines), ROOT / page.name
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
        file = here.parent / target if target else here
        assert file.exists()
        if anchor:
            headings = re.findall("(?m)^#+ (.*)", file.read_text(encoding="utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
    for name in re.findall(r"`((?:simulator|shell|search_module|fixtures)/[\w./-]+)`", text):
        assert (ROOT / name).exists()

"""What is saved in fixtures/ still works. That of `format-1` is never made again."""

import shutil
from pathlib import Path

import pytest

from simulator.host.salvager import salvage
from simulator.sessions.checking import Page
from simulator.sessions.reading import Session
from simulator.sessions.replaying import Replay
from simulator.sessions.transcribing import transcribe

FIXTURES = Path(__file__).parent.parent / "fixtures"


def passes(text):
    page = Page("transcript", text)
    return page.check(*page.blocks) == []


@pytest.mark.parametrize("path", sorted(FIXTURES.rglob("*.session")), ids=lambda path: path.stem)
def test_a_saved_session_replays_and_exports(path):
    session = Session(str(path))
    verdict = Replay(session).run()
    assert (verdict.first, verdict.lines) == (None, session.lines)
    assert passes(transcribe(session))


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("transcripts/*")), ids=lambda path: path.stem)
def test_a_transcript_passes(path):
    assert passes(path.read_text(encoding="utf-8"))


def test_a_volume_of_format_1_opens_whole(boot, tmp_path):
    volume = shutil.copytree(FIXTURES / "format-1/volume", tmp_path / "volume")
    assert salvage(str(volume), repair=False).lines == [
        f"{volume}: No damage found in 8 segments, 5 directories, 1 link."
    ]
    multics = boot(volume)
    assert multics.output("contents today; contents agenda") == "Meet at ten.\nMeet at ten."
    assert multics.output("list_acl memo") == "r w   Guest.Demo.*\nr     *.Demo.*"
    assert multics.output("string [status memo -ring_brackets]") == "4 5 5"
    assert multics.output("value_get editor; ec factorial 5") == "qedx\n120"
    assert multics.output("where plus; plus 1 2") == ">user_dir_dir>Demo>Guest>tools>plus\n3"
    assert multics.output("hanoi 1") == "disc 1 from left to right"


def test_the_sample_rules(boot):
    files = {path.name: path.read_bytes() for path in FIXTURES.glob("rules/*")}
    multics = boot(files=files | {"dummy.pl": "", "a.test": ""})
    home = ">user_dir_dir>Demo>Guest"
    assert multics.output("where sort.pl -rules by_name") == f"{home}>dummy.pl"
    assert multics.output("where a.test -rules by_name").startswith(f"Trying a.test from {home}")

"""`multics check`, and the transcripts and casts that `multics export` writes."""

import json
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulator import Multics
from simulator.sessions.checking import Page
from simulator.sessions.matching import lines_match
from simulator.sessions.reading import Session
from simulator.sessions.transcribing import transcribe

TRANSCRIPT = """\
# A comment, then settings.
shell: egg
--- file d>notes
two words
--- dir empty
--- session
! args {contents d>notes}
<two> <words>
! unique
!BBB...
! list empty; absent
...
Segment absent not found.
"""

LINES = [
    "date_time; unique",
    "list -all",
    "status old l; list_acl old",
    "print old; contents l",
    "print odd",
    "ioa_ ^a ([index_set 200])",
    'ioa_ "! not typed^/--- session^/```^/..."',
    "trace_machine link; plus 1 2; trace_machine off",
    "args \x1b[2J \\u0041",
    "",
    "start",
    "logout",
]


def corrections(text):
    page = Page("transcript", text)
    return [each for block in page.blocks for each in page.check(block)]


def test_a_transcript_passes(cli, tmp_path):
    (tmp_path / "t").write_text(TRANSCRIPT)
    done = cli("check", "t")
    assert (done.returncode, done.stdout) == (0, "1 passed\n")


def test_a_failure_prints_a_unified_diff_and_update_mends_only_that(cli, tmp_path):
    (tmp_path / "t").write_text(TRANSCRIPT.replace("<words>", "<wrong>"))
    done = cli("check", "t")
    assert done.returncode == 1
    assert (
        "@@ -7,2 +7,2 @@\n ! args {contents d>notes}\n-<two> <wrong>\n+<two> <words>" in done.stdout
    )
    assert cli("check", "--update", "t").returncode == 0
    assert (tmp_path / "t").read_text() == TRANSCRIPT


def test_each_fenced_block_of_a_markdown_file_is_a_transcript_of_its_own(cli, tmp_path):
    page = "Text.\n```multics\n! create a\n```\n```sh\n! x\n```\n- item\n  ```multics\n{}  ```\n"
    (tmp_path / "p.md").write_text(page.format("  ! exists segment a\n"))
    assert cli("check", "--update", "p.md").stdout == "1 passed, 1 updated\n"
    assert (tmp_path / "p.md").read_text() == page.format("  ! exists segment a\n  false\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("just prose\n", "line 1: This is no transcript"),
        ("shell: bash\n! x\n", "line 1: shell: bash"),
        ("! x\n--- quit soon\n", "line 2: --- quit soon"),
        ("--- snapshot\nAAAA\n--- session\n", "The snapshot is damaged"),
    ],
)
def test_a_file_that_is_no_transcript_is_refused(cli, tmp_path, text, cause):
    (tmp_path / "t").write_text(text)
    done = cli("check", "t")
    assert done.returncode == 2
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("patterns", "lines", "matches"),
    [
        (["a...c"], ["abbc"], True),
        (["a...c"], ["ab", "c"], False),
        (["ab...bc"], ["abc"], False),
        (["a", "...", "c"], ["a", "c"], True),
        (["a", "...", "c"], ["a", "b", "b", "c"], True),
        (["a", "...", "a"], ["a"], False),
        (["a"], ["a", "b"], False),
    ],
)
def test_the_ellipsis(patterns, lines, matches):
    assert lines_match(patterns, lines) == matches


def test_a_line_that_is_never_read_fails():
    assert corrections("! logout\n! nothing\n")


@settings(max_examples=30)
@given(st.lists(st.sampled_from(LINES) | st.integers(0, 200), max_size=8), st.booleans())
def test_an_exported_transcript_passes_unchanged(record, script, interactive):
    with tempfile.TemporaryDirectory() as folder:
        volume, path = Path(folder, "v"), Path(folder, "s")
        with Multics(volume, files={"old": "! text\n", "odd": b"\xff\r", "unread": "x"}) as before:
            before.run("link old l; set_acl old r *.Other; add_name old older")
        record(path, script, volume, interactive)
        shutil.rmtree(volume)
        assert corrections(transcribe(Session(str(path)))) == []


def test_a_simple_session_exports_as_a_plain_transcript(cli, tmp_path):
    (tmp_path / "notes").write_text("text\n")
    options = "--shell", "egg", "--clock", "1968-07-09T09:00", "--import", "notes"
    cli("run", *options, "--record", "s", "args {contents notes}")
    assert cli("export", "s", "--to", "transcript").stdout == (
        "shell: egg\nclock: 1968-07-09T09:00:00+00:00\n--- file notes\ntext\n--- session\n"
        "! args {contents notes}\n<text>\n"
    )


@pytest.mark.parametrize("form", ["transcript", "cast", "html"])
def test_export_gives_the_recorded_output_where_a_replay_differs(
    cli, record, rewrite, tmp_path, form
):
    record(tmp_path / "s", ["plus 1 2"])
    rewrite(tmp_path / "s", lambda r: [*r[:2], "as recorded\n"] if "output" in r else r)
    done = cli("export", "s", "--to", form)
    assert done.returncode == 0
    assert "as recorded" in done.stdout


def test_a_cast_is_asciicast_version_2_and_holds_no_control_codes_of_the_session(
    cli, record, tmp_path
):
    record(tmp_path / "s", ["plus 1 2", "echo \x1bc"])
    assert cli("export", "s", "--to", "cast", "-o", "c").returncode == 0
    header, *events = map(json.loads, (tmp_path / "c").read_text().splitlines())
    assert header.keys() >= {"version", "width", "height"}
    assert header["version"] == 2
    assert [event[1:] for event in events[1::2]] == [["o", "3\r\n"], ["o", "\\033c\r\n"]]
    assert events == sorted(events, key=lambda event: event[0])


def test_export_overwrites_nothing_unasked(cli, record, tmp_path):
    record(tmp_path / "s", ["plus 1 2"])
    (tmp_path / "t").write_text("mine")
    assert "--overwrite" in cli("export", "s", "--to", "cast", "-o", "t").stderr
    assert "itself" in cli("export", "s", "--to", "cast", "-o", "s", "--overwrite").stderr
    assert (tmp_path / "t").read_text() == "mine"

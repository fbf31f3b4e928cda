"""A volume keeps what it acknowledged, refuses what it does not understand, and reads little."""

import os
import subprocess

import msgpack
import pytest

from simulator import procedure
from simulator.host import volume_format as layout
from simulator.host.files import Folder, HostError


def host_files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_everything_about_an_entry_survives_a_reboot(boot, tmp_path):
    report = "status d>a d l; list_acl d>a; contents d>a"
    with boot(tmp_path / "v", files={"d>a": "text\n"}) as first:
        first.output("add_name d>a b; link d>a l; set_acl d>a r *.Other; set_ring_brackets d>a 5")
        before = first.output(report)
    assert boot(tmp_path / "v").output(report) == before


@pytest.mark.parametrize("name", ["a/b", "..", ".", "con", "A", "a\\b", "x:y", "é", "a b", "%2F"])
def test_any_entry_name_survives(boot, tmp_path, name):
    boot(tmp_path / "v", files={"a": "neighbour", name: "own"}).close()
    assert boot(tmp_path / "v").output(f'contents "{name}"; contents a') == "own\nneighbour"
    assert os.listdir(tmp_path) == ["v"]


def test_the_library_and_the_process_directory_are_not_stored(boot, tmp_path):
    with boot(tmp_path) as multics:
        multics.output("create [pd]>scratch_segment; plus 1 2")
    stored = b"".join(host_files(tmp_path).values())
    assert b"Guest" in stored
    assert b"scratch_segment" not in stored
    assert b"system_library_standard" not in stored


def test_boot_reads_only_the_directories_that_it_touches(boot, tmp_path, monkeypatch):
    boot(tmp_path, files={f"d{n}>s": "text" for n in range(30)}).close()
    read, original = [], Folder.read

    def noting(folder, name, most=-1):
        read.append(name)
        return original(folder, name, most)

    monkeypatch.setattr(Folder, "read", noting)
    boot(tmp_path).output("contents d7>s")
    # The root, user_dir_dir, the project, the home directory and d7.
    assert sum(name.startswith(layout.DIRECTORIES) for name in read) == 5
    assert sum(name.startswith(layout.SEGMENTS) for name in read) == 1


def test_a_change_is_on_the_volume_before_any_later_output(boot, tmp_path):
    multics = boot(tmp_path)

    @multics.register
    @procedure("on_disk")
    def on_disk(name: str) -> bool:
        return any(name.encode() in data for data in host_files(tmp_path).values())

    assert multics.output("on_disk novel; create novel; on_disk novel") == "false\ntrue"


def test_a_second_process_is_refused_and_a_dead_ones_lock_is_gone(cli, multics_program, tmp_path):
    command = [multics_program, "--volume", tmp_path / "v"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        first.stdin.write(b"plus 1 2\n")
        first.stdin.flush()
        assert first.stdout.readline() == b"3\n"
        second = cli("run", "--volume", "v", "nothing")
        first.kill()
    assert second.returncode == 2
    assert "in use by another multics process" in second.stderr
    assert cli("run", "--volume", "v", "plus 1 2").stdout == "3\n"


@pytest.mark.parametrize(
    ("name", "contents", "refusal"),
    [
        ("notes.txt", b"mine", "is not a Multics volume"),
        (layout.LABEL, b"\xc1 not msgpack", "is not a Multics volume"),
        (layout.LABEL, msgpack.packb({"format": layout.FORMAT, "version": 99}), "version 99"),
    ],
)
def test_what_is_refused_is_named_and_left_untouched(boot, tmp_path, name, contents, refusal):
    (tmp_path / name).write_bytes(contents)
    with pytest.raises(HostError, match=refusal) as raised:
        boot(tmp_path)
    assert str(tmp_path) in str(raised.value)
    assert host_files(tmp_path) == {tmp_path / name: contents}


def test_a_directorys_journal_does_not_grow_without_end(boot, tmp_path):
    with boot(tmp_path) as multics:
        multics.output("create kept\n" + "create a; delete a\n" * 500)
    assert max(map(len, host_files(tmp_path).values())) < 10_000
    assert boot(tmp_path).output("segments **") == "kept"

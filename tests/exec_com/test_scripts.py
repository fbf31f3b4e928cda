"""The scripts of fixtures/scripts."""

from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[2] / "fixtures" / "scripts"


@pytest.fixture
def multics(boot):
    scripts = {f"bin>{each.name}": each.read_bytes() for each in SCRIPTS.glob("*.ec")}
    texts = {"a": 'one fish\ntwo "fish"\nred\n', "b": "no\n", "work>notes": "", "work>old>x y": ""}
    return boot(shell="mr12", files=scripts | texts)


def test_convert_ec_finds_no_error_in_them(multics):
    assert multics.output("convert_ec bin>* -check") == ""


def test_grep(multics):
    assert multics.output("ec bin>grep ^t.*h a") == 'two "fish"'
    reply = multics.run("ec bin>grep fish b nosuch a")
    assert reply == ('a:\none fish\ntwo "fish"\n', "grep: There is no segment nosuch.\n")
    assert multics.errors("ec bin>grep") == "Usage: ec grep REGEXP PATH..."


def test_rotate(multics):
    for text in "123":
        multics.output(
            f"file_output log -truncate; echo {text}; revert_output; ec bin>rotate log 2"
        )
    assert multics.output("segments log.*; contents (log log.1 log.2)") == "log.1 log.2\n3\n3\n2"
    assert "no segment" in multics.errors("ec bin>rotate nosuch")


def test_tree(multics):
    assert multics.output("ec bin>tree work") == "work>\n  notes\n  old>\n    x y"
    assert multics.output("cwd work>old; ec <<bin>tree") == "old>\n  x y"


def test_factorial(multics):
    assert multics.output("args [ec bin>factorial 20]") == "<2432902008176640000>"


def test_counter(multics):
    multics.output("cwd bin; add_name counter.ec count_up.ec count_reset.ec")
    assert multics.output("ec count_up (a a b); args [ec counter (a b c)]") == "<2> <1> <0>"
    assert multics.output("ec count_reset a; ec counter a") == "0"


def test_start_up(multics):
    assert multics.output("copy bin>start_up.ec; login Guest.Demo") == "Welcome, Guest."
    assert multics.output("new_proc") == ""
    assert multics.output("login Guest.Demo").startswith("Hello, Guest. You last logged in at ")

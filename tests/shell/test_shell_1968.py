"""The 1968 Shell. The first tests are the examples of its document."""

import pytest

from simulator import procedure
from simulator.machine.events import ScanStep


@pytest.mark.parametrize(
    ("values", "line", "called"),
    [
        ({}, "c a b ;", "c['a', 'b']"),
        ({"oldestfile": "xyz"}, "c  [oldestfile]  b", "c['xyz', 'b']"),
        ({"me": ">u>S.MAC"}, "c  [me]>test.epl", "c['>u>S.MAC>test.epl']"),
        ({"me": ">u", "filename": "f"}, "c  [me]>[filename 17]", "c['>u>f']"),
        ({}, '''c  "Don't do anything!"''', """c["Don't do anything!"]"""),
        ({}, """c `"' `a `b' c'""", """c['"', "a `b' c"]"""),
        ({"oldestfile": "[myoldest]", "myoldest": "m"}, "c [oldestfile] b;", "c['m', 'b']"),
        ({"oldestfile": "[myoldest]"}, "c |[oldestfile] b;", "c['[myoldest]', 'b']"),
        ({"oldestfile": "xyz"}, "c ||[oldestfile] b a|b", "c['b', 'a|b']"),
        ({}, "c (a b c).epl", "c['a.epl']\nc['b.epl']\nc['c.epl']"),
        ({}, "c () a", "c['a']"),
        (
            {"d": None},
            "(c d)   xyz(.epl .eplbsa);",
            "c['xyz.epl']\nc['xyz.eplbsa']\nd['xyz.epl']\nd['xyz.eplbsa']",
        ),
    ],
)
def test_the_documents_examples(stage, values, line, called):
    assert stage("1968", c=None, **values).output(line) == called


@pytest.mark.parametrize(
    "name", ["`change name'", 'change" "name', '"change name"', "change` 'name"]
)
def test_a_command_whose_name_holds_a_space(boot, name):
    multics = boot()
    multics.register(procedure("change name")(lambda old, new: f"{old} to {new}"))
    assert multics.output(f"{name} a b") == "a to b"


def test_change_name_and_make_directory(boot):
    multics = boot(user="Root.SysAdmin", files={"a": "text"})
    assert multics.output("change_name a b; contents b") == "text"
    multics.output("make_directory >user_dir_dir>((Southworth Martin).MAC Stone.GE)")
    assert multics.output("directories >udd>*.*").split() == [
        "Martin.MAC",
        "Southworth.MAC",
        "Stone.GE",
    ]


def test_the_listener_as_the_document_writes_it(boot):
    multics = boot()
    multics.output('def listener "[[read_line]]; listener"')
    assert multics.output("listener\nioa_ one\nioa_ two") == "one\ntwo"


def test_nothing_to_the_right_is_scanned_until_a_command_has_run(boot):
    reply = boot().run('args [ioa_ first] "unbalanced')
    assert reply.output == "first\n"
    assert "Quotes do not balance" in reply.errors


def test_the_pointer_is_set_to_the_start_of_an_active_value(stage):
    multics = stage("1968", c=None, oldestfile="xyz")
    events = multics.listen()
    multics.output("c [oldestfile] b;")
    steps = [(each.text, each.pointer) for each in events if isinstance(each, ScanStep)]
    assert steps[1:] == [("c [oldestfile] b;", 14), ("c xyz b;", 2), ("c xyz b;", 8)]


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("args [echo a; echo b] [echo (1 2)]", "<ab> <12>"),
        ('args "a""b" ""', "<ab> <>"),
        ('args [echo "(a b)"]', "<a>\n<b>"),
        ('args [echo "a; args"] b', "<a>\n<b>"),
        ('args [string "[a] b"] [nothing]', "<[a] b>"),
        ('shell |[format_line "args a^/b"]', "<ab>"),
        ("args ||[brief] [option brief]; option brief", "<on>\noff"),
        ('def m "echo X X"; arg m X; m a; args [m b] |[m c]', "a a\n<b> <b> <c c>"),
    ],
)
def test_our_readings(boot, line, printed):
    assert boot().output(line) == printed

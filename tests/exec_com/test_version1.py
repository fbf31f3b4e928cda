"""Version 1, and that convert_ec keeps the meaning of each script here."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulator import Multics

HOME = ">user_dir_dir>Demo>Guest"
ELEVEN = 'a "b c" "d""e" 4 5 6 7 8 9 10 last'

SCRIPTS = [
    ("&print &1 &11 <&12> &01 &n &nth &f10 &rf&n", 'a last <> a 11 11th 10 last "last"'),
    ('&print &0 &r0 "&r0"', f'{HOME}>t.ec "{HOME}>t.ec" """{HOME}>t.ec"""'),
    ('&print "&q3" &r3 <&r12> &f0', '"d""e" "d""e" <> a b c d"e 4 5 6 7 8 9 10 last'),
    ("&print &(1) &[x] &&1 & &foo &- &then &SP", "&(1) &[x] &a & &foo &- &then &SP"),
    ("&print &ec_name &is_af &is_attached &is_absin", "t false false false"),
    ("&print   ^2xa^-b^/(^^) ", "  a\tb\n(^) "),
    ('&print &1^5tb^2("^)', 'a   b""'),
    ("&print", ""),
    ("& comment\n&\n&- also\n&&1\n&(1)\necho a", "a"),
    ("&if [equal &1 a] &then echo yes &else echo no", "yes"),
    ("&if [equal &1 b]\n& why\n&then echo yes\n&else &print no", "no"),
    ("&if ||[equal a b] &then &else &if true &then echo 1 &else echo 2", "1"),
    ("&if false &then\necho next", "next"),
    ("&if true &then echo a &else\necho next", "a\nnext"),
    ("&if &is_af &then &if true &then echo 1\n&else echo 2\n&else echo 3", "3"),
    ("&goto &2 \n&label b\necho no\n&label b c\necho yes", "yes"),
    ("&attach\nargs ||[read_line]\n  \tx &1 \n&detach", "<  \tx a >"),
    ("&attach\nargs ||[read_line]\n &if x &then y", "< &if x &then y>"),
    ("&command_line on\n\n echo &1", "\n echo a\na"),
    ("&command_line osw error_output\necho a", "a"),
    ("&return  &1^/ \necho no", "a^/ "),
    ("&quit\n&version 2\n&else", ""),
]


@pytest.mark.parametrize(("script", "printed"), SCRIPTS)
def test_a_script_and_its_conversion(boot, script, printed):
    multics = boot(shell="mr12", files={"t.ec": f"&command_line off\n&input_line off\n{script}"})
    assert multics.output(f"ec t {ELEVEN}") == printed
    assert multics.output("convert_ec t") == ""
    assert multics.output("print t.ec 1").startswith("&version 2\n&trace &command off\n")
    assert multics.output(f"ec t {ELEVEN}") == printed


PIECES = [*'ab" \t()[]&', "&1", "&r2", "&q2", "&rf1", "&n", "&10", "&then", "&-", "&+", "^/", "^4t"]
TEXT = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
LINES = st.builds(
    str.format,
    st.sampled_from(
        ["&print x{}", "&if true &then &print x{} &else &quit", "show\nx{}", "show\n {}"]
    ),
    TEXT,
)


@settings(max_examples=40)
@given(st.lists(LINES, max_size=6))
def test_conversion_keeps_the_meaning(lines):
    script = "\n".join(["&attach", *lines])
    with Multics(shell="mr12", files={"t.ec": script}) as multics:

        @multics.register
        def show(process) -> str:
            return repr(process.io.get_line())

        before = multics.run('ec t a "b ""c"')
        refusal = multics.run("convert_ec t").errors
        assert "Convert it yourself" in refusal or not refusal
        assert multics.run('ec t a "b ""c"') == before


def test_version_1_may_be_stated(prints):
    assert prints("&version 1\n&print &foo", version=1) == "&foo"


def test_expansion_comes_before_parsing(prints):
    assert prints("&print &2 a\n&1\n&print no", "&quit", version=1) == "a"
    assert prints("&1 a^xb", "&print", version=1) == "a b"
    assert prints("&1 a", "&remark", version=1) == ""
    assert prints("&print a&1b", "^x", version=1) == "a b"


def test_comment_and_control_lines_are_traced_on_request(prints):
    script = "&comment_line on\n&control_line true\n&if true &then &print &1\n& the &1 end"
    assert prints(script, "x", version=1) == "&if true\n&then &print x\nx\n& the &1 end"


def test_an_odd_argument_is_only_a_warning(with_scripts):
    reply = with_scripts(1, t="&command_line of\necho a\n&quit now").run("ec t")
    assert reply.output == "echo a\na\n"
    assert reply.errors.count("exec_com: Warning on line") == 2


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("&if maybe &then echo", 'needs true or false, not "maybe"'),
        ("&if true\necho", "neither &then nor &else"),
        ("&if true &then &label x", "Neither a comment nor a label"),
        ("&else echo", "&else does not follow an &if"),
        ("& first\n&version 2", "only on the first line"),
        ("&1 true", "&if cannot come from a parameter"),
    ],
)
def test_errors(fails, script, cause):
    assert cause in fails(script, "&if", version=1)

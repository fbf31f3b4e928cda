"""convert_ec as a command. That it keeps a script's meaning is tested with Version 1."""

import pytest

OLD = "& greet\n&command_line off\n&if [equal &1 x] &then &print a^/&10 &(1)\n echo &0 \n"
NEW = """\
&version 2
&- greet
&trace &command off
&if &[equal &1 x] &then &print a&NL(1)&(10) &&(1)
&SP(1)echo &ec_path&SP(1)"""


def text_of(multics, path):
    return multics.output(f"print {path} 1")


def test_conversion_in_place_keeps_the_original_and_added_names(boot):
    multics = boot(files={"t.ec": OLD, "t.ec.old": "older\n"})
    assert multics.output("add_name t.ec u.ec; convert_ec *") == ""
    assert text_of(multics, "u.ec") == NEW
    assert text_of(multics, "t.ec.old2") + "\n" == OLD
    assert text_of(multics, "t.ec.old") == "older"
    assert multics.output("cvec t; segments **") == "t.ec t.ec.old t.ec.old2"


def test_output_file_and_check_leave_the_original(boot):
    multics = boot(files={"t.ec": OLD})
    assert multics.output("cvec t -check; cvec t -of new_=; segments **") == "new_t.ec t.ec"
    assert text_of(multics, "new_t.ec") == NEW
    assert text_of(multics, "t.ec") + "\n" == OLD


def test_errors_send_the_result_to_the_process_directory(boot):
    multics = boot(files={"t.ec": "echo &foo\n&pritn a\n"})
    errors = multics.errors("cvec t")
    assert "(sv 2) Line 2" in errors
    assert "Line 1" not in errors
    assert text_of(multics, "t.ec") == "echo &foo\n&pritn a"
    assert text_of(multics, "[pd]>t.ec") == "&version 2\necho &&foo\n&-&pritn a"
    assert "(sv 1) Line 1" in multics.errors("cvec t -force -severity 1")
    assert text_of(multics, "t.ec") == text_of(multics, "[pd]>t.ec")


def test_groups_and_handlers_are_indented(boot):
    indented = """\
&version 2
&if &1 &then
  &if &2 &then &do
    &- why
    echo a
      &+ b

    &on x &begin
      &goto out
    &end
  &end
&label out"""
    flat = "\n".join(line.strip() for line in indented.split("\n"))
    multics = boot(files={"t.ec": flat})
    assert multics.output("cvec t") == ""
    assert text_of(multics, "t.ec") == indented


def test_untrimmed_input_lines_are_not_indented(boot):
    script = "&version 2\n&attach &trim off\n&do\nread_line\n text\n&end"
    multics = boot(files={"t.ec": script})
    multics.output("cvec t")
    assert text_of(multics, "t.ec") == script


@pytest.mark.parametrize(
    ("script", "finding"),
    [
        ("&version 2\n&goto a\n&do\n&label a\n&end", "&goto may not enter a &do group"),
        ("&version 2\n&goto a\n&on x &begin\n&label a\n&end", "&goto may not enter a handler"),
        ("&version 2\n&do", "&do has no &end"),
        ("& first\n&goto a", 'Label "a" not found'),
        ("& first\n&else echo", "&else does not follow"),
    ],
)
def test_faults_are_reported_at_their_original_lines(boot, script, finding):
    errors = boot(files={"t.ec": script}).errors("cvec t -check")
    assert "Line 2 of >user_dir_dir>Demo>Guest>t.ec" in errors
    assert finding in errors


def test_text_that_cannot_be_reached_is_only_a_warning(boot):
    multics = boot(files={"t.ec": "&version 2\n&quit\n& a notice\n"})
    assert multics.output("cvec t") == ""
    assert "(sv 1) Line 3" in multics.errors("cvec t -sv 1")


def test_links_are_chased_for_a_star_name_only_on_request(boot):
    multics = boot(files={"lib>t.ec": OLD})
    assert "no match" in multics.errors("link lib>t.ec; cvec *")
    assert multics.output("cvec * -chase") == ""
    assert text_of(multics, "lib>t.ec") == NEW


def test_without_access_nothing_changes(boot):
    multics = boot(files={"t.ec": OLD})
    assert "Incorrect access on entry." in multics.errors("set_acl t.ec r; cvec t")
    assert multics.output("segments **") == "t.ec"

"""The system's subroutines, called as programs call them."""

import pytest

DECLARED = """dcl code fixed bin (35), (n, m) fixed bin (21), p ptr, (d, e) char (168),
    v char (8) var, (iox_$user_input, iox_$user_output, iox_$error_output) ptr external,
    (error_table_$noentry, error_table_$noarg, error_table_$namedup, error_table_$long_record,
     error_table_$not_act_fnc, error_table_$badpath) fixed bin (35) external,
    (get_wdir_, get_pdir_, get_group_id_, requote_string_, pathname_) entry options (variable)
    returns (char (*)), cv_dec_check_ entry (char (*), fixed bin (35)) returns (fixed bin (35));"""

CALLS = {
    'call ioa_$nnl ("^a^[+^;-^]", "x  ", n = 0); call ioa_ ("^b ^p", "101"b, p);': "x+101 77777|1",
    'call ioa_$rsnnl ("^d^a", v, n, 12345, "abcdef"); put list (v, n);': "12345abc 8",
    'put list (cv_dec_check_ (" -12 ", code), code);': "-12 0",
    'put list (cv_dec_check_ ("1x", code), code);': "0 2",
    'call expand_pathname_ ("<x", d, e, code); put list (pathname_ (d, e), code);': (
        ">user_dir_dir>Demo>x 0"
    ),
    'call expand_pathname_ ("a>>b", d, e, code); put list (code = error_table_$badpath);': '"1"b',
    'put list (requote_string_ ("a""b"), get_group_id_ ());': '"a""b" Guest.Demo.a',
    'put list (before (get_pdir_ (), "!"), get_wdir_ ());': (
        ">process_dir_dir> >user_dir_dir>Demo>Guest"
    ),
    "call cu_$arg_ptr (1, p, n, code); put list (code = error_table_$noarg, p);": '"1"b 77777|1',
    "call cu_$af_return_arg (n, p, m, code); put list (code = error_table_$not_act_fnc);": '"1"b',
    "call cu_$level_set (5); call cu_$level_get (n); call cu_$level_set (4); put list (n);": "5",
    'd = "plus 1 2"; call cu_$cp (addr (d), length (d), code); put list (code);': "3\n0",
    'd = "hello"; call iox_$put_chars (iox_$user_output, addr (d), 4, code);': "hell",
    'call hcs_$initiate (get_wdir_ (), "no", "", 0, 0, p, code);'
    "put list (code = error_table_$noentry, p = null);": '"1"b "1"b',
    'call convert_status_code_ (error_table_$noentry, v, d); call ioa_ ("^a ^a", v, d);': (
        "noentry Entry not found."
    ),
}

MESSAGES = {
    'call com_err_ (error_table_$noentry, "me  ", "^a", "x");': "me: Entry not found. x",
    'call com_err_ (0, "me", "Plain.");': "me: Plain.",
    'call com_err_ (7, "me");': "me: Code 7 not found in error_table_.",
    'call com_err_$suppress_name (0, "me", "Usage: me");': "Usage: me",
    'call active_fnc_err_ (error_table_$noarg, "me");': "me: Expected argument missing.",
    'call active_fnc_err_$suppress_name (0, "me", "No.");': "No.",
    'call ioa_$ioa_switch (iox_$error_output, "^d", 1);': "1",
}


@pytest.mark.parametrize(("body", "printed"), CALLS.items())
def test_call(program, body, printed):
    assert program(DECLARED + body).output("t") == printed


@pytest.mark.parametrize(("body", "message"), MESSAGES.items())
def test_message(program, body, message):
    assert program(DECLARED + body).errors("t") == message


def test_an_active_functions_value_is_rescanned_unless_it_is_quoted(program):
    multics = program(
        DECLARED + "dcl r char (m) var based (p), q ptr, a char (n) based (q);"
        "call cu_$af_return_arg (n, p, m, code); call cu_$af_arg_ptr (1, q, n, code);"
        'r = a || " " || requote_string_ (a);',
        shell="mr12",
    )
    assert multics.output('args [t "é b"]') == "<é> <b> <é b>"


def test_a_long_line_is_read_in_pieces(program):
    read = "call iox_$get_line (iox_$user_input, addr (d), 3, n, code);"
    shown = "put list (n, substr (d, 1, 1), code = error_table_$long_record);"
    multics = program(DECLARED + read + shown + read + shown)
    assert multics.output("t\nabcd") == '3 a "1"b 2 d "0"b'


def test_a_segment_is_made_filled_cut_and_terminated(program):
    make = 'call hcs_$make_seg (get_wdir_ (), "new", "", 1010b, p, code);'
    multics = program(
        f'{DECLARED} dcl s char (6) based (p); {make} s = "abcdef"; {make}'
        "put list (code = error_table_$namedup); call hcs_$set_bc_seg (p, 27, code);"
        "call hcs_$terminate_noname (p, code); put list (substr (s, 1, 3));"
        "call hcs_$terminate_noname (p, code); on seg_fault_error go to gone; put list (s); gone:"
    )
    assert multics.output("t; contents new") == '"1"b abc\nabc'


def test_a_status_code_that_the_machine_lacks_is_a_linkage_error(program):
    multics = program("dcl error_table_$nonesuch fixed ext; put list (error_table_$nonesuch);")
    assert "no entry point nonesuch" in multics.errors("t")


def test_cu_needs_a_pl1_caller(boot):
    assert "Only a PL/I procedure" in boot().errors("cu_$arg_count")

"""The 1968 Shell (MSPM BX.1.00, October 1968).

A pointer moves over the line from left to right. Whenever a command has been
completely scanned it is called, and its value takes its place in the line.

    command sequence ::= command {";" command}
    command          ::= {element}
    element          ::= {function | set | literal | unreserved character}
    function         ::= ("[" | "|[" | "||[") command sequence "]"
    set              ::= "(" {element} ")"
    literal          ::= '"' text '"' | "`" balanced text "'"
"""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from shell import commands
from shell.iteration import ElementList
from shell.line import Line, LineError, Place
from simulator.machine.languages import SpecialCharacters
from simulator.machine.procedures import procedure, subroutine
from simulator.machine.process import Process
from simulator.machine.status import Status
from simulator.machine.text import CURLY_QUOTES
from simulator.machine.values import flatten, to_text

LANGUAGE = "1968"

ACTIVE, NEUTRAL, EMPTY, SET, OUTERMOST = "[", "|[", "||[", "(", ""

_ACCENT = re.compile("[`']")


@procedure("shell", "shell_1968")
def shell(process: Process, line: str | None = None) -> None:
    """Run LINE in the 1968 Shell or, with no LINE, make that the command language.

    [command] is replaced by its value, which is scanned again; |[command] by its
    value as it stands; ||[command] by nothing. (a b c) repeats the command with
    each element in turn. "Quotes" and `accents' make reserved characters ordinary.

    Example:
        shell "args (a b).[plus 1 2]"
    """
    commands.become_or_execute(process, LANGUAGE, line)


@subroutine("shell$execute")
def execute(process: Process, line: str) -> bool:
    return commands.scan_to_end(process, LANGUAGE, Scanner(process, line).run)


@subroutine("shell$evaluate")
def evaluate(process: Process, text: str) -> str:
    return commands.scan(process, LANGUAGE, Scanner(process, f"|[{text}]").value)


@lru_cache(maxsize=8)
def _tokens(special: SpecialCharacters) -> re.Pattern[str]:
    blanks = re.escape(special.blanks)
    marks = special.semicolon, special.left_parenthesis, special.right_parenthesis, special.new_line
    semicolon, left, right, new_line = map(re.escape, marks)
    return re.compile(
        rf"""(?P<blank>[{blanks}]+) | (?P<semicolon>[{semicolon}]) | (?P<new_line>[{new_line}])
           | (?P<open_function>\|?\|?\[) | (?P<close_function>\])
           | (?P<open_set>[{left}]) | (?P<close_set>[{right}])
           | "(?P<quoted>[^"]*)" | (?P<accent>`) | (?P<lone_quote>["'])
           | (?P<curly>[{CURLY_QUOTES}])
           | (?P<text>[^][|"`'{CURLY_QUOTES}{blanks}{semicolon}{left}{right}{new_line}]+|\|)""",
        re.VERBOSE,
    )


class Open(NamedTuple):
    """A command or a set that the pointer is inside."""

    kind: str
    elements: ElementList
    place: Place
    scanned_before: int


class Scanner:
    def __init__(self, process: Process, text: str) -> None:
        self._process = process
        self._line = Line(process, LANGUAGE, text)
        self._open: list[Open] = []
        self._pushed_options = process.options.current
        self._begin(OUTERMOST)

    def run(self) -> None:
        self._scan()
        self._end_command()

    def value(self) -> str:
        self._scan()
        return " ".join(self._open[0].elements.as_set())

    def _scan(self) -> None:
        line, tokens = self._line, _tokens(self._process.special_characters)
        while token := line.next_token(tokens):
            match token.lastgroup:
                case "text" | "quoted" as kind:
                    self._open[-1].elements.add_text(token[kind])
                case "blank":
                    self._open[-1].elements.end_element()
                case "open_function":
                    self._begin(token[0])
                case "close_function":
                    self._close_function(token[0])
                case "open_set":
                    self._begin(SET)
                case "close_set":
                    self._close_set()
                case "semicolon" if len(self._open) == 1:
                    self._end_command()
                case "semicolon":
                    self._close_function(token[0])
                case "accent":
                    self._accent_literal()
                case "lone_quote":
                    raise LineError(Status.UNBALANCED_QUOTES, line.place)
                case "curly" if not line.piece.origin:
                    raise LineError(commands.CURLY_QUOTE, line.place)
                case "curly":
                    self._open[-1].elements.add_text(token[0])
        if len(self._open) > 1:
            raise _unclosed(self._open[-1])

    def _begin(self, kind: str) -> None:
        line = self._line
        line.check_nesting(len(self._open))
        self._open.append(Open(kind, ElementList(line), line.place, len(line.scanned) - 1))

    def _accent_literal(self) -> None:
        piece, depth = self._line.piece, 1
        for accent in _ACCENT.finditer(piece.text, piece.at):
            depth += 1 if accent[0] == "`" else -1
            if depth == 0:
                self._open[-1].elements.add_text(piece.text[piece.at : accent.start()])
                self._line.move_to(accent.end())
                return
        raise LineError(Status.UNBALANCED_QUOTES, self._line.place)

    def _close_set(self) -> None:
        if self._open[-1].kind != SET:
            raise LineError(Status.UNBALANCED_PARENTHESES, self._line.place)
        members = self._open.pop().elements.as_set()
        self._open[-1].elements.add_set(members)

    def _end_command(self) -> None:
        for command in self._open.pop().elements.as_commands():
            self._line.tell(f"the command is complete, and {command[0]} is called")
            commands.run_command(self._process, command)
            self._process.options.current = self._pushed_options
        self._begin(OUTERMOST)

    def _close_function(self, closer: str) -> None:
        function = self._open[-1]
        if function.kind == SET:
            raise _unclosed(function)
        if function.kind == OUTERMOST:
            raise LineError(Status.UNBALANCED_BRACKETS, self._line.place)
        self._open.pop()
        self._line.count_function()
        self._line.tell("the function is complete, and is called")
        del self._line.scanned[function.scanned_before :]
        self._call_functions(function.kind, function.elements.as_commands(), closer != "]")

    def _call_functions(self, kind: str, waiting: Iterator[tuple[str, ...]], reopen: bool) -> None:
        """`[a (1 2); b]` is `[a 1][a 2][b]`: each value is rescanned before the next call."""
        process, line = self._process, self._line
        for command in waiting:
            pushed = process.options.current
            value, quoted = commands.run_function(process, command)
            if kind == EMPTY:
                # Like the interjected command of 1966, it sets options for the command around it.
                line.tell(f"the value of {command[0]} is thrown away")
                continue
            process.options.current = pushed
            if kind == ACTIVE and not quoted:
                go_on = partial(self._call_functions, kind, waiting, reopen)
                line.insert(to_text(value), f"the value of {command[0]}", then=go_on)
                line.tell(f"the value of {command[0]} is inserted, and is scanned next")
                return
            self._add_value(flatten([value]) if kind == ACTIVE else [value])
            line.tell(f"the value of {command[0]} is inserted, and the pointer passes over it")
        if reopen:
            line.scanned.append(kind)
            self._begin(kind)

    def _add_value(self, values: list[object]) -> None:
        elements = self._open[-1].elements
        texts = [to_text(value) for value in values if value is not None]
        for number, text in enumerate(texts):
            if number:
                elements.end_element()
            self._line.grow(len(text))
            elements.add_text(text)
        self._line.scanned.append(" ".join(texts))


def _unclosed(opened: Open) -> LineError:
    status = Status.UNBALANCED_PARENTHESES if opened.kind == SET else Status.UNBALANCED_BRACKETS
    return LineError(status, opened.place)

r"""The regular expressions of qedx, which other commands take between slashes.

    expression ::= ["^"] {item ["*"]} ["$"]
    item       ::= "." | "\c" character | any other character

The matcher never backtracks. A set of places in the text is one big integer,
a bit to a place, and a pass from the last item to the first finds every place
from which the rest of the expression can match. A match is then read off from
left to right, each `*` taking all that it can.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from simulator.machine import limits, stars
from simulator.machine.procedures import subroutine
from simulator.machine.status import MulticsError, Status
from simulator.machine.text import abridge

_ITEM = re.compile(r"(?:\\[cC](.)|(.))(\**)", re.DOTALL)
_PLACES_TO_A_STEP = 16
_STEPS_TO_AN_ITEM = 4
_LONGEST_STARRED = 256

Test = Callable[[str], bool]


class _Item(NamedTuple):
    character: str | None
    """None for the dot, which is any character but a new line."""
    repeated: bool


class Expression:
    """One use of an expression: all the matching that it does counts toward one limit."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._steps = 0
        self._spend(len(source) * _PLACES_TO_A_STEP)
        self._at_start = source.startswith("^")
        found = _ITEM.findall(source, self._at_start)
        if found and found[0][1] == "*":
            raise MulticsError(None, f"Invalid use of * in regular expression. /{abridge(source)}/")
        self._at_end = found[-1:] == [("", "$", "")]
        self._items = [
            _Item(None if plain == "." else concealed or plain, bool(star))
            for concealed, plain, star in found[: len(found) - self._at_end]
        ]
        fixed = "".join("\0" if each.repeated else each.character or "\0" for each in self._items)
        self._needed = max(fixed.split("\0"), key=len)
        """Text that every match holds. Most lines are refused for the lack of it."""

    def search(self, line: str) -> bool:
        return self._needed in line and next(self.spans(line), None) is not None

    def spans(self, text: str) -> Iterator[tuple[int, int]]:
        """Give the start and end of each match in lines of text. Matches do not overlap."""
        self._spend((len(self._items) + 2) * (_STEPS_TO_AN_ITEM + len(text) // _PLACES_TO_A_STEP))
        masks = _masks(text, {"\n", *(item.character for item in self._items)})
        starts, ends = self._places(masks, len(text))
        start, last_end = starts.find("1"), -1
        while start >= 0:
            self._spend(len(self._items) + _STEPS_TO_AN_ITEM)
            end = start
            for item, may_end in zip(self._items, ends, strict=True):
                if item.repeated:
                    end = may_end.rindex("1", end, masks[item.character].index("0", end) + 1)
                else:
                    end += 1
            # Nothing, just after a match, is not a match of its own.
            if end != last_end:
                yield start, end
            start, last_end = starts.find("1", max(end, start + 1)), end

    def _places(self, masks: dict[str | None, str], length: int) -> tuple[str, list[str]]:
        """Give where a match may start and, for each repeated item, where it may end."""
        bits = {character: int(mask, 2) for character, mask in masks.items()}
        places = bits["\n"] | 1 if self._at_end else (2 << length) - 1
        ends = []
        for item in reversed(self._items):
            ends.append(f"{places:0{length + 1}b}" if item.repeated else "")
            mask = bits[item.character]
            before = places << 1 & mask
            # The carry of an addition runs back through a whole run of the character.
            places = places | before | ((before + mask) ^ mask) & mask if item.repeated else before
        if self._at_start:
            places &= bits["\n"] >> 1 | 1 << length
        return f"{places:0{length + 1}b}", ends[::-1]

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > limits.EXPRESSION_STEPS:
            limit = f"The limit of a regular expression is {limits.EXPRESSION_STEPS:,} steps."
            raise MulticsError(Status.LIMIT, f"{limit} /{abridge(self.source, 40)}/")


def _masks(text: str, characters: set[str | None]) -> dict[str | None, str]:
    """For each character, give a digit for each place in the text and its end: 1 where it is."""
    codes = list(map(ord, set(text)))
    masks = {}
    for character in characters:
        usual, odd_one, digit = ("0", character, "1") if character else ("1", "\n", "0")
        masks[character] = text.translate(dict.fromkeys(codes, usual) | {ord(odd_one): digit}) + "0"
    return masks


def is_expression(text: str) -> bool:
    return len(text) > 2 and text[0] == text[-1] == "/"


def text_test(sought: str) -> Test:
    """Test for a /REGEXP/, or else for a string anywhere in the text."""
    return Expression(sought[1:-1]).search if is_expression(sought) else lambda text: sought in text


def name_test(sought: str) -> Test:
    """Test for a /REGEXP/, or else for a star name."""
    if is_expression(sought):
        return Expression(sought[1:-1]).search
    stars.check_star_name(sought)

    def test(name: str) -> bool:
        if stars.is_star_name(sought) and max(len(sought), len(name)) > _LONGEST_STARRED:
            limit = f"The limit of star matching is {_LONGEST_STARRED} characters. Use a /REGEXP/."
            raise MulticsError(Status.LIMIT, limit)
        return stars.matches(sought, name)

    return test


@subroutine("match_names_")
def match_names(sought: str, names: list[str]) -> list[str]:
    """Return those of the NAMES that match SOUGHT, a /REGEXP/ or else a star name."""
    return list(filter(name_test(sought), names))


def in_turn(filters: list[tuple[str, str]], make_test: Callable[[str], Test]) -> Test:
    """Join -match and -exclude arguments into a test in which the last that applies decides."""
    tests = [(control == "-match", make_test(sought)) for control, sought in reversed(filters)]
    otherwise = not filters or filters[0][0] != "-match"
    return lambda text: next((verdict for verdict, test in tests if test(text)), otherwise)

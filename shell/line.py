"""A command line under the scan pointer.

A value that is to be rescanned is inserted at the pointer. It is not copied
into the line but stacked upon it, as a piece of its own, so that scanning takes
linear time and an error can say where the text came from.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from simulator.machine import limits
from simulator.machine.events import ScanStep
from simulator.machine.process import Process
from simulator.machine.status import Status
from simulator.machine.text import point_at


class Piece:
    """The typed line, or text inserted into it."""

    def __init__(
        self, text: str, origin: str = "", depth: int = 0, then: Callable[[], None] | None = None
    ) -> None:
        self.text = text
        self.origin = origin
        """Such as "the value of plus"; empty for the typed line."""
        self.depth = depth
        """How many rescans led to this text."""
        self.then = then
        """What to do once this text has been scanned."""
        self.at = 0


class Place(NamedTuple):
    piece: Piece
    offset: int


class LineError(Exception):
    """The line has a syntax error, or has met a limit."""

    def __init__(self, problem: Status | str, place: Place) -> None:
        text = problem.value if isinstance(problem, Status) else problem
        origin = f" In {place.piece.origin}:" if place.piece.origin else ""
        super().__init__(f"{text}{origin}\n{point_at(place.piece.text, place.offset)}")


class Line:
    def __init__(self, process: Process, language: str, text: str) -> None:
        self._events = process.events
        self._language = language
        self.piece = Piece(text)
        self._beneath: list[Piece] = []
        self._token_start = 0
        self._characters = len(text)
        self._rescanned_functions = 0
        self.scanned: list[str] = []
        """The line to the left of the pointer, as it now stands."""

    def next_token(self, tokens: re.Pattern[str]) -> re.Match[str] | None:
        """Move the pointer over one token, or give None at the end. `tokens` matches anywhere."""
        while (piece := self.piece).at == len(piece.text):
            if not self._beneath:
                self._token_start = piece.at
                return None
            self.piece = self._beneath.pop()
            self._token_start = max(self.piece.at - 1, 0)
            if piece.then:
                piece.then()
        token = tokens.match(piece.text, piece.at)
        assert token
        self._token_start, piece.at = token.span()
        self.scanned.append(token[0])
        return token

    def move_to(self, offset: int) -> None:
        """Move the pointer on within its piece, over the rest of a long token."""
        self.scanned.append(self.piece.text[self.piece.at : offset])
        self.piece.at = offset

    @property
    def place(self) -> Place:
        """Where the last token began."""
        return Place(self.piece, self._token_start)

    def insert(self, text: str, origin: str, then: Callable[[], None] | None = None) -> None:
        """Put text at the pointer, to be scanned next."""
        self.grow(len(text))
        if self.piece.depth >= limits.RESCAN_DEPTH:
            raise self.past_limit(f"{limits.RESCAN_DEPTH:,} rescans, one within another")
        self._beneath.append(self.piece)
        self.piece = Piece(text, origin, self.piece.depth + 1, then)
        self._token_start = 0

    def grow(self, characters: int) -> None:
        self._characters += characters
        if self._characters > limits.EXPANDED_LINE:
            raise self.past_limit(f"{limits.EXPANDED_LINE:,} characters")

    def count_function(self) -> None:
        """Rescans that branch can take for ever, yet never be deep or long."""
        self._rescanned_functions += self.piece.depth > 0
        if self._rescanned_functions > limits.RESCANNED_FUNCTIONS:
            raise self.past_limit(f"{limits.RESCANNED_FUNCTIONS:,} functions in rescanned text")

    def check_nesting(self, depth: int) -> None:
        if depth > limits.NESTING:
            raise LineError(f"The limit of nesting is {limits.NESTING:,} levels.", self.place)

    def past_limit(self, limit: str) -> LineError:
        return LineError(f"{Status.COMMAND_LINE_OVERFLOW.value} The limit is {limit}.", self.place)

    def tell(self, action: str) -> None:
        """Say what the scan does here."""
        if self._events.listeners:
            behind = "".join(self.scanned)
            ahead = "".join(each.text[each.at :] for each in [self.piece, *self._beneath[::-1]])
            self._events.emit(ScanStep(self._language, behind + ahead, len(behind), action))

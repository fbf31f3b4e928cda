"""Elements, and the iteration that gives every combination of their sets."""

import itertools
import math
from collections.abc import Iterator

from shell.line import Line
from simulator.machine import limits

Choices = list[str]
"""What one part of an element can be: a set's elements, or the one text of any other part."""


class ElementList:
    """The elements of a command or of a set, gathered part by part as the scan finds them."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._parts: list[Choices] = []
        self._elements: list[Choices] = []

    def add_text(self, text: str) -> None:
        self._parts.append([text])

    def add_set(self, members: Choices) -> None:
        if members:
            self._parts.append(members)

    def end_element(self) -> None:
        parts, self._parts = self._parts, []
        if len(parts) == 1:
            self._elements.append(parts[0])
        elif parts:
            count = self._count(parts)
            if count > 1:
                size = sum(sum(map(len, part)) * count // len(part) for part in parts)
                self._line.grow(size + count)
            self._elements.append(list(map("".join, itertools.product(*parts))))

    def as_set(self) -> Choices:
        """A set within a set behaves as any other, so its members simply join the outer one's."""
        self.end_element()
        return list(itertools.chain.from_iterable(self._elements))

    def as_commands(self) -> Iterator[tuple[str, ...]]:
        """Give a command for each combination. The leftmost set changes most slowly."""
        self.end_element()
        self._count(self._elements)
        return itertools.product(*self._elements) if self._elements else iter(())

    def _count(self, choices: list[Choices]) -> int:
        sizes = [len(each) for each in choices if len(each) > 1]
        if len(sizes) > limits.ITERATIONS.bit_length() or math.prod(sizes) > limits.ITERATIONS:
            raise self._line.past_limit(f"{limits.ITERATIONS:,} iterations")
        return math.prod(sizes)

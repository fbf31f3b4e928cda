"""Finding the transcripts in a Markdown file: its fenced blocks marked `multics`."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_FENCE = re.compile(r"([ \t]*)(`{3,}|~{3,})([^`]*)")


class Block(NamedTuple):
    start: int
    """The index of its first line, among those of the file."""
    lines: list[str]
    indent: str = ""


def multics_blocks(lines: Sequence[str]) -> Iterator[Block]:
    numbered = enumerate(lines)
    for index, line in numbered:
        if opening := _FENCE.fullmatch(line):
            indent, fence, info = opening.groups()
            inside = []
            for _, each in numbered:
                if each.strip().startswith(fence) and not each.strip().strip(fence[0]):
                    break
                inside.append(each.removeprefix(indent))
            if info.lower().split()[:1] == ["multics"]:
                yield Block(index + 1, inside, indent)

"""The info segments of `>documentation`, made from the commands' docstrings."""

from collections.abc import Iterator

from simulator.library.catalog import Catalog
from simulator.machine.objects import LibrarySegment
from simulator.machine.text import encode


def info_segments(catalog: Catalog) -> Iterator[LibrarySegment]:
    for segment in catalog.system_segments.values():
        if definition := segment.get(segment.name):
            info_names = tuple(f"{name}.info" for name in segment.names)
            yield LibrarySegment(info_names, encode(f"{definition.help}\n"))

"""Value segments: where `value_set` keeps names and their values.

A value segment is JSON text: {"version": 1, "values": {NAME: [VALUE, ...]}}.
The last value of a name is its current one, and those before it were pushed.
"""

import json
from functools import cached_property

from simulator.machine import names
from simulator.machine.process import Process
from simulator.machine.status import MulticsError, Status

VERSION = 1
SUFFIX = "value"


class _LastRead(dict[bool, tuple[str, dict[str, list[str]]]]):
    """The text and values of the last segment of each kind, so that it is not parsed again."""


class ValueSegment:
    """One segment's values, read afresh for each command so that access is checked."""

    def __init__(self, process: Process, path: str, per_process: bool = False) -> None:
        self._files = process.files
        self._last_read = process.static(_LastRead)
        self.path = path
        self.per_process = per_process

    @cached_property
    def values(self) -> dict[str, list[str]]:
        """The lists are shared with earlier readings: replace one, and never change it."""
        text = self._files.read_text(self.path) if self._files.find(self.path) else ""
        last = self._last_read.get(self.per_process)
        if last is None or last[0] != text:
            last = self._last_read[self.per_process] = text, _parse(text, self.path)
        return dict(last[1])

    def pop(self, name: str) -> None:
        self.values[name] = self.values[name][:-1]
        if not self.values[name]:
            del self.values[name]

    def save(self) -> None:
        stored = {"version": VERSION, "values": self.values}
        text = json.dumps(stored, ensure_ascii=False) + "\n"
        self._files.write_text(self.path, text)
        self._last_read[self.per_process] = text, dict(self.values)


class _Default:
    path: str | None = None


def default_path(process: Process) -> str:
    usual = names.join(process.home_directory, f"{process.user.person}.{SUFFIX}")
    return process.static(_Default).path or usual


def set_default_path(process: Process, path: str | None) -> None:
    process.static(_Default).path = path


def per_process_segment(process: Process) -> ValueSegment:
    path = names.join(process.process_directory, f"perprocess.{SUFFIX}")
    return ValueSegment(process, path, per_process=True)


def permanent_segment(process: Process, path: str | None) -> ValueSegment:
    path = process.expand(names.with_suffix(path, SUFFIX)) if path else default_path(process)
    return ValueSegment(process, path)


def _parse(text: str, path: str) -> dict[str, list[str]]:
    if not text.strip():
        return {}
    damaged = MulticsError(Status.BAD_SEGMENT, f"{path} is not a value segment.")
    try:
        stored = json.loads(text)
        version, values = stored["version"], stored.get("values")
    except (ValueError, TypeError, KeyError, RecursionError):
        raise damaged from None
    if version != VERSION:
        raise MulticsError(Status.UNIMPLEMENTED_VERSION, f"{path} is not of version {VERSION}.")
    if not isinstance(values, dict) or not all(map(_is_stack, values.values())):
        raise damaged
    return values


def _is_stack(stack: object) -> bool:
    return isinstance(stack, list) and bool(stack) and all(type(each) is str for each in stack)

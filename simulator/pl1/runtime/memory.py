"""Memory: what pointers point into.

Memory is a run of characters, and each reference to it is made for a ring and
checked. A segment of the hierarchy is memory. So is an *area*: a temporary
segment that holds one variable, and gets its number when its address is taken.
Numbers are not used again, so a pointer that outlives its area faults.
"""

import io
import itertools
from typing import Any, NamedTuple

from simulator.machine import access, limits
from simulator.machine.process import Process
from simulator.machine.segments import KnownSegment
from simulator.machine.status import MulticsError, Status
from simulator.machine.values import NULL_POINTER, Pointer
from simulator.pl1.runtime.faults import Fault, check_size
from simulator.pl1.runtime.scalars import EntryValue, LabelValue, from_ring, ring_of

_FIRST_AREA_NUMBER = 0o100000
_AREA_ACL = (("*.*.*", "rw"),)

OVERHEAD = 100
"""What an area or a handle costs of `limits.PL1_STORAGE`, beyond its size."""


class Memory:
    size: int
    ring: int
    """The outermost ring that can write here."""
    number: int | None = None

    def __init__(self, storage: "Storage") -> None:
        self.storage = storage

    def read(self, offset: int, count: int, ring: int) -> str:
        self._check(offset, count, "r", ring)
        return self._get(offset, count).ljust(count, "\0")

    def write(self, offset: int, text: str, ring: int) -> None:
        self._check(offset, len(text), "w", ring)
        self._put(offset, text)

    def readable(self, ring: int) -> bool:
        return ring <= self.ring

    def _check(self, offset: int, count: int, mode: str, ring: int) -> None:
        if ring > self.ring:
            brackets = (self.ring,) * 3
            refusal = access.decide(self.storage.process.user, ring, mode, _AREA_ACL, brackets)
            whose = f"The storage belongs to ring {self.ring}."
            raise Fault(refusal.condition, f"{whose}\nRefused: {refusal.reason}.")
        if offset < 0 or offset + count > self.size:
            raise self._out_of_bounds(offset, count)

    def _out_of_bounds(self, offset: int, count: int) -> Fault:
        wanted = f"{count:,} characters at offset {offset:,}"
        return Fault("out_of_bounds", f"{wanted} are not within the {self.size:,} that are there.")

    def _get(self, offset: int, count: int) -> str:
        raise NotImplementedError

    def _put(self, offset: int, text: str) -> None:
        raise NotImplementedError


class Area(Memory):
    def __init__(self, storage: "Storage", size: int, ring: int) -> None:
        self.storage = storage
        self.size = check_size(size)
        self.ring = ring
        self._characters = io.StringIO(newline="")

    def _get(self, offset: int, count: int) -> str:
        self._characters.seek(offset)
        return self._characters.read(count)

    def _put(self, offset: int, text: str) -> None:
        self._characters.seek(offset)
        self._characters.write(text)


class SegmentMemory(Memory):
    """A segment's bytes as characters: UTF-8 if they are that, and otherwise one to a byte."""

    size = limits.SEGMENT_BYTES

    def __init__(self, storage: "Storage", known: KnownSegment) -> None:
        self.storage = storage
        self.known = known
        self.number = known.number
        self._hierarchy = storage.process.machine.hierarchy
        self._revision = -1
        self._text: str | None = None
        """The contents, kept only if some character takes more than a byte."""
        self._is_ascii = True

    @property
    def ring(self) -> int:  # type: ignore[override]
        return self.known.branch.brackets[0]

    @property
    def length(self) -> int:
        contents = self._contents()
        return len(contents if self._text is None else self._text)

    def set_length(self, length: int) -> None:
        if length > self.length:
            self._put(length - 1, "\0")
        else:
            kept = length if self._text is None else len(self._text[:length].encode())
            self._store(kept, b"", self.known.branch.length - kept)

    def readable(self, ring: int) -> bool:
        branch, user = self.known.branch, self.storage.process.user
        return access.decide(user, ring, "r", branch.acl, branch.brackets).allowed

    def peek(self) -> "Memory":
        """The same characters, to be read with no check and no event."""
        return _Unchecked(self.storage, self.known)

    def _check(self, offset: int, count: int, mode: str, ring: int) -> None:
        if (mode, ring) not in self.known.allowed:
            segments = self.storage.process.segments
            if self.known.number not in segments.by_number:
                raise Fault("seg_fault_error", f"{self.known.branch.path} is no longer known.")
            segments.check(self.known, mode, ring)
        if offset < 0 or offset + count > self.size:
            raise self._out_of_bounds(offset, count)

    def _contents(self) -> bytearray:
        branch = self.known.branch
        contents = self._hierarchy.contents(branch)
        if self._revision != branch.revision:
            self._revision, self._is_ascii, self._text = branch.revision, contents.isascii(), None
            if not self._is_ascii and "\ufffd" not in (text := contents.decode(errors="replace")):
                self._text = text
        return contents

    def _get(self, offset: int, count: int) -> str:
        contents = self._contents()
        if self._text is None:
            return contents[offset : offset + count].decode("latin-1")
        return self._text[offset : offset + count]

    def _put(self, offset: int, text: str) -> None:
        contents, end = self._contents(), offset + len(text)
        if not text:
            return
        if self._text is None and (text.isascii() or (not self._is_ascii and max(text) <= "\xff")):
            self._store(offset, text.encode("latin-1"), len(text))
            self._revision = self.known.branch.revision
            return
        old = contents.decode("latin-1") if self._text is None else self._text
        new = old[:offset].ljust(offset, "\0") + text + old[end:]
        self._store(0, new.encode(errors="replace"), len(contents))
        self._revision, self._is_ascii, self._text = self.known.branch.revision, False, new

    def _store(self, offset: int, data: bytes, replacing: int) -> None:
        self._hierarchy.store(self.known.branch, offset, data, replacing)
        self.storage.process.segments.contents_changed(self.known.branch)


class _Unchecked(SegmentMemory):
    def _check(self, offset: int, count: int, mode: str, ring: int) -> None:
        pass


class Address(NamedTuple):
    memory: Memory
    offset: int
    ring: int
    """The ring that references here are checked for."""

    def read(self, count: int) -> str:
        return self.memory.read(self.offset, check_size(count), self.ring)

    def write(self, text: str) -> None:
        self.memory.write(self.offset, text, self.ring)

    def plus(self, offset: int) -> "Address":
        return Address(self.memory, self.offset + offset, self.ring)


class Storage:
    """What PL/I keeps for a process, in all its rings."""

    process: Process

    def __init__(self) -> None:
        self.used = 0
        self.column = 0
        """Where `put` has got to on its line."""
        self.memory_of: dict[object, Memory] = {}
        """For each variable whose address has been taken, the memory that the address is in."""
        self._by_number: dict[int, Memory] = {}
        self._numbers = itertools.count(_FIRST_AREA_NUMBER)
        self._allocated: set[Memory] = set()
        self._handles: dict[object, int] = {}
        self._handled: list[EntryValue | LabelValue] = []

    @staticmethod
    def of(process: Process) -> "Storage":
        storage = process.static(Storage, ring=0)
        storage.process = process
        return storage

    def charge(self, size: int) -> None:
        self.check_room(size)
        self.used += size

    def check_room(self, size: int) -> None:
        if self.used + size > limits.PL1_STORAGE:
            limit = f"The limit of PL/I storage is {limits.PL1_STORAGE:,} characters."
            raise MulticsError(Status.LIMIT, limit)

    # Pointers

    def pointer_to(self, address: Address) -> Pointer:
        memory = address.memory
        if memory.number is None:
            memory.number = next(self._numbers)
            self._by_number[memory.number] = memory
            self.memory_of[memory] = memory
        pointer: Pointer = from_ring(Pointer(memory.number, address.offset), address.ring)
        return pointer

    def follow(self, pointer: Pointer, ring: int) -> Address:
        memory = self._by_number.get(pointer.segment) or self._segment(pointer)
        return Address(memory, pointer.offset, max(ring, ring_of(pointer)))

    def forget(self, variable: object) -> None:
        """A variable's life has ended, and pointers to it lead nowhere."""
        if (memory := self.memory_of.pop(variable, None)) and memory.number is not None:
            self.memory_of.pop(memory, None)
            self._by_number.pop(memory.number, None)

    def _segment(self, pointer: Pointer) -> Memory:
        if pointer.segment == NULL_POINTER.segment:
            raise Fault("null_pointer", "Attempt to reference through a null pointer.")
        known = self.process.segments.by_number.get(pointer.segment)
        if known is None:
            cause = "It was never set, or what it pointed to is gone."
            raise Fault("seg_fault_error", f"The pointer {pointer} leads to no segment. {cause}")
        memory = self._by_number[known.number] = SegmentMemory(self, known)
        return memory

    # Allocation

    def allocate(self, size: int, ring: int) -> Pointer:
        area = Area(self, size, ring)
        self.charge(size + OVERHEAD)
        self._allocated.add(area)
        return self.pointer_to(Address(area, 0, ring))

    def free(self, pointer: Pointer, ring: int) -> None:
        address = self.follow(pointer, ring)
        if address.memory not in self._allocated or address.offset:
            raise Fault("error", f"The storage at {pointer} was not allocated.")
        address.write("")
        self._allocated.remove(address.memory)
        self.used -= address.memory.size + OVERHEAD
        self.forget(address.memory)

    # Entries and labels are not data, so memory holds a number that stands for one.

    def handle_of(self, value: EntryValue | LabelValue) -> int:
        if value.identity not in self._handles:
            self.charge(5 * OVERHEAD)
            self._handled.append(value)
            self._handles[value.identity] = len(self._handled)
        return self._handles[value.identity]

    def handled(self, handle: int) -> Any:
        return self._handled[handle - 1] if 0 < handle <= len(self._handled) else None

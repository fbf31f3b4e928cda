"""The bytes of a volume's files. docs/formats.md specifies them.

A directory's file is a journal: a run of frames, each of which puts records in
or takes them out. A frame is written at the end and in one piece, so a crash
can only leave the last one short, and then it does not count.
"""

import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import msgpack

from simulator.machine.access import RINGS
from simulator.machine.volume import Record

FORMAT = "multics-volume"
VERSION = 1

LABEL = "volume.label"
LOCK = "lock"
PENDING = "pending"
DIRECTORIES = "directories"
SEGMENTS = "segments"

Edit = Record | int
"""A record to put in a directory, or the uid of one to take out."""

_HEADER = struct.Struct(">III")
"""The payload's length and CRC, then the CRC of those two: a damaged length is no short frame."""

_RECORD_TYPES = (int, str, tuple, str, float, tuple, tuple, str, int, int, int)
_BRACKETS = {"segment": 3, "directory": 2, "link": 0}
_SECONDS_TO_THE_YEAR_10000 = 253_402_300_800


class DamageError(Exception):
    """A file of the volume does not hold what its format requires."""


def directory_file(uid: int) -> str:
    return f"{DIRECTORIES}/{uid:016x}"


def segment_file(contents_id: int) -> str:
    return f"{SEGMENTS}/{contents_id:016x}"


def pack_label(mounts: int) -> bytes:
    packed: bytes = msgpack.packb({"format": FORMAT, "version": VERSION, "mounts": mounts})
    return packed


def frame(payload: Any) -> bytes:
    data: bytes = msgpack.packb(payload)
    described = struct.pack(">II", len(data), zlib.crc32(data))
    return described + struct.pack(">I", zlib.crc32(described)) + data


def frames(data: bytes) -> Iterator[tuple[Any, int]]:
    """Give the payload of each whole frame, and the offset at which it ends."""
    at = 0
    while at + _HEADER.size <= len(data):
        length, payload_crc, header_crc = _HEADER.unpack_from(data, at)
        if zlib.crc32(data[at : at + 8]) != header_crc:
            raise DamageError(f"the frame at byte {at} has a damaged header")
        payload = data[at + _HEADER.size : at + _HEADER.size + length]
        if len(payload) < length:
            return
        if zlib.crc32(payload) != payload_crc:
            raise DamageError(f"the frame at byte {at} fails its checksum")
        at += _HEADER.size + length
        yield unpack(payload), at


def unpack(data: bytes) -> Any:
    try:
        return msgpack.unpackb(data, use_list=False)
    except (ValueError, TypeError, msgpack.UnpackException) as error:
        raise DamageError("it is not msgpack") from error


def edits_of(payload: Any) -> list[Edit]:
    if not isinstance(payload, tuple):
        raise DamageError("a frame holds no list of edits")
    return [edit if type(edit) is int else record_of(edit) for edit in payload]


def record_of(fields: Any) -> Record:
    """Check the fields of a record that came from outside."""
    if isinstance(fields, tuple) and tuple(map(type, fields)) == _RECORD_TYPES:
        record = Record._make(fields)
        if (
            len(record.brackets) == _BRACKETS.get(record.kind)
            and all(ring in RINGS for ring in record.brackets)
            and record.names
            and all(type(name) is str and ">" not in name for name in record.names)
            and all(map(_is_acl_entry, record.acl))
            and abs(record.modified) < _SECONDS_TO_THE_YEAR_10000
        ):
            return record
    raise DamageError("a record is malformed")


def apply(edits: Iterable[Edit], records: dict[int, Record]) -> None:
    for edit in edits:
        if isinstance(edit, int):
            records.pop(edit, None)
        else:
            records[edit.uid] = edit


def _is_acl_entry(entry: Any) -> bool:
    return (
        type(entry) is tuple and tuple(map(type, entry)) == (str, str) and entry[0].count(".") == 2
    )

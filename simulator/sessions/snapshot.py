"""A volume in memory that holds what a process read of a real one, as it stood at the start."""

from collections.abc import Iterator, Sequence

from simulator.machine import names
from simulator.machine.status import MulticsError, Status
from simulator.machine.volume import ROOT_UID, Change, Record

_NOT_HELD = "The session does not hold this {}, which the recorded process never read."


class Snapshot:
    def __init__(self, first_uid: int = ROOT_UID + 1) -> None:
        self.first_uid = first_uid
        self.directories: dict[int, list[Record]] = {}
        """By uid."""
        self.contents: dict[int, bytes] = {}
        self.checksums: dict[int, int] = {}
        """Both by contents id."""

    def walk(self, uid: int = ROOT_UID, path: str = names.ROOT) -> Iterator[tuple[str, Record]]:
        """Give each entry and its pathname, a directory before what it holds."""
        for record in self.directories.get(uid, ()):
            inferior = names.join(path, record.names[0])
            yield inferior, record
            if record.kind == "directory":
                yield from self.walk(record.uid, inferior)


class SnapshotVolume:
    """A `Volume` that starts as a snapshot and keeps nothing."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.first_uid = snapshot.first_uid
        self._snapshot = snapshot
        self._appended: dict[int, bytearray] = {}

    def read_directory(self, uid: int) -> Sequence[Record]:
        if uid not in self._snapshot.directories:
            raise MulticsError(Status.VOLUME_FAILURE, _NOT_HELD.format("directory"))
        return [
            record._replace(checksum=self._snapshot.checksums.get(record.contents_id, 0))
            for record in self._snapshot.directories[uid]
        ]

    def read_contents(self, record: Record) -> bytes:
        key = record.contents_id
        if key not in self._snapshot.contents:
            detail = f"{record.names[0]}: {_NOT_HELD.format('segment')}"
            raise MulticsError(Status.VOLUME_FAILURE, detail)
        return self._snapshot.contents[key] + self._appended.get(key, b"")

    def commit(self, changes: Sequence[Change]) -> None:
        """The hierarchy remembers every change but one: what it appends to a segment unread."""
        for _, _, new, data in changes:
            if new and data and new.contents_id in self._snapshot.contents:
                self._appended.setdefault(new.contents_id, bytearray()).extend(data)

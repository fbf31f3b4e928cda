"""A volume in a host folder.

Files are named by number, never by entry name, so any name survives on any
host. A commit writes new contents first, where nothing yet refers to them;
then one frame in the directory's journal, which is the moment it takes effect;
and last removes what is no longer referred to. A commit that changes several
directories takes effect when it is put in the file `pending`, which the next
mount finishes if need be.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from simulator.host import volume_format as layout
from simulator.host.files import Folder, HostError
from simulator.host.volume_format import DamageError, Edit
from simulator.machine.status import MulticsError, Status
from simulator.machine.volume import ROOT_UID, Change, NoVolume, Record, Volume

IN_MEMORY = "mem://"

_SPARE_EDITS = 64


@contextmanager
def mount(place: str) -> Iterator[Volume]:
    """Open the volume at a host path, making one where there is nothing yet."""
    if place == IN_MEMORY:
        yield NoVolume()
        return
    if "://" in place:
        raise HostError(f"{place}: A volume is a folder, or {IN_MEMORY} to keep nothing.")
    if os.path.isfile(place):
        raise HostError(f"{place}: This is a file, and a volume is a folder.")
    folder = Folder(place, create=True)
    with locked(folder):
        yield FolderVolume(folder)


@contextmanager
def locked(folder: Folder) -> Iterator[None]:
    # The label is read first, so that not even a lock is left in a folder that is refused.
    read_mount_count(folder)
    lock = folder.lock(layout.LOCK)
    if lock is None:
        raise HostError(f"{folder.path}: The volume is in use by another multics process.")
    with lock:
        yield


def read_mount_count(folder: Folder) -> int:
    """Check the label. An empty folder has been mounted 0 times."""
    data = folder.read(layout.LABEL, most=4096)
    if data is None:
        if set(folder.names()) - {layout.LOCK, f"{layout.LABEL}.new"}:
            raise HostError(
                f"{folder.path}: This folder is not empty, and is not a Multics volume."
            )
        return 0
    label = None
    with suppress(DamageError):
        label = layout.unpack(data)
    if isinstance(label, dict) and label.get("format") == layout.FORMAT:
        version, mounts = label.get("version"), label.get("mounts")
        if type(version) is int and version > layout.VERSION:
            raise HostError(
                f"{folder.path}: The volume has format version {version}, which is newer"
                f" than this release reads ({layout.VERSION}). Upgrade multics to use it."
            )
        if version == layout.VERSION and type(mounts) is int and 0 <= mounts < 2**31:
            return mounts
    raise HostError(f"{folder.path}: The volume's label is damaged. Run `multics volume check`.")


class _Journal:
    """A directory's file, and the records that it adds up to."""

    def __init__(self, folder: Folder, uid: int) -> None:
        self._folder = folder
        self._file = layout.directory_file(uid)
        self.records: dict[int, Record] = {}
        self._end = self._edits = 0
        data = folder.read(self._file)
        if data is None:
            raise DamageError("its file is missing")
        for payload, end in layout.frames(data):
            self._note(layout.edits_of(payload), end)

    def add(self, edits: Sequence[Edit]) -> None:
        data = layout.frame(edits)
        try:
            self._folder.write_at(self._file, self._end, data)
        except HostError:
            # The frame may have been written whole before the failure, and must not count.
            with suppress(HostError):
                self._folder.write_at(self._file, self._end, b"")
            raise
        self._note(edits, self._end + len(data))
        if self._edits > 2 * len(self.records) + _SPARE_EDITS:
            self._compact()

    def _note(self, edits: Sequence[Edit], end: int) -> None:
        layout.apply(edits, self.records)
        self._edits += len(edits)
        self._end = end

    def _compact(self) -> None:
        data = b"".join(layout.frame([record]) for record in self.records.values())
        # The long journal is as good as the short one, so failing to shorten it is no error.
        with suppress(HostError):
            self._folder.replace(self._file, data)
            self._end, self._edits = len(data), len(self.records)


class FolderVolume:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._journals: dict[int, _Journal] = {}
        self._pending: dict[int, list[Edit]] = {}
        mounts = read_mount_count(folder)
        if mounts == 0:
            folder.replace(layout.LABEL, layout.pack_label(0))
            folder.make_folder(layout.DIRECTORIES)
            folder.make_folder(layout.SEGMENTS)
            folder.write_at(layout.directory_file(ROOT_UID), 0, b"")
        # Each mount has its own range of ids, so that no counter need be kept up to date.
        folder.replace(layout.LABEL, layout.pack_label(mounts + 1))
        self.first_uid = (mounts + 1) << 32
        try:
            self._pending = read_pending(folder)
            self._finish_pending()
        except DamageError as error:
            advice = "Run `multics volume check`."
            raise HostError(f"{folder.path}: The volume is damaged: {error}. {advice}") from error

    def read_directory(self, uid: int) -> Sequence[Record]:
        with _as_status():
            return list(self._journal(uid).records.values())

    def read_contents(self, record: Record) -> bytes:
        with _as_status():
            return self._folder.read(layout.segment_file(record.contents_id), record.length) or b""

    def commit(self, changes: Sequence[Change]) -> None:
        before = {_file_of(change.old) for change in changes}
        after = {_file_of(change.new) for change in changes}
        edits: dict[int, list[Edit]] = {}
        for uid, old, new, _ in changes:
            # Nothing is written in a directory that is itself being deleted.
            if (edit := new or (old and old.uid)) and not _is_deleted(uid, before, after):
                edits.setdefault(uid, []).append(edit)
        with _as_status():
            self._finish_pending()
            for _, _, new, data in changes:
                if new and (file := _file_of(new)) and (data or file not in before):
                    self._folder.write_at(file, new.length - len(data), data)
            if len(edits) == 1:
                uid, only = edits.popitem()
                self._journal(uid).add(only)
            else:
                self._folder.replace(layout.PENDING, layout.frame(list(edits.items())))
                self._pending = edits
        # The commit has taken effect. What fails now is done later, or only wastes space.
        with suppress(HostError, DamageError):
            self._finish_pending()
            for file in sorted(before - after - {""}):
                self._folder.remove(file)
        for change in changes:
            if change.old and _is_deleted(change.old.uid, before, after):
                self._journals.pop(change.old.uid, None)

    def _finish_pending(self) -> None:
        """Edits can be made twice without harm, so this may be cut short and done again."""
        if self._pending:
            for uid, edits in self._pending.items():
                self._journal(uid).add(edits)
            self._folder.remove(layout.PENDING)
            self._pending = {}

    def _journal(self, uid: int) -> _Journal:
        if uid not in self._journals:
            self._journals[uid] = _Journal(self._folder, uid)
        return self._journals[uid]


def read_pending(folder: Folder) -> dict[int, list[Edit]]:
    """Give the edits of a commit that was cut short, for each directory's uid."""
    try:
        return {
            int(uid): layout.edits_of(edits)
            for payload, _ in layout.frames(folder.read(layout.PENDING) or b"")
            for uid, edits in payload
        }
    except (TypeError, ValueError) as error:
        raise DamageError("the pending commit is malformed") from error


def _file_of(record: Record | None) -> str:
    """The host file that holds what a record describes. A link or an empty segment has none."""
    if record and record.kind == "directory":
        return layout.directory_file(record.uid)
    return layout.segment_file(record.contents_id) if record and record.length else ""


def _is_deleted(uid: int, before: set[str], after: set[str]) -> bool:
    file = layout.directory_file(uid)
    return file in before and file not in after


@contextmanager
def _as_status() -> Iterator[None]:
    try:
        yield
    except HostError as error:
        raise MulticsError(Status.VOLUME_FAILURE, str(error)) from error
    except DamageError as error:
        raise MulticsError(Status.SEG_BUSTED, str(error)) from error

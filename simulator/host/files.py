"""The host's files, folders and archives. This is the only module that uses PyFilesystem2.

Every failure leaves here as a `HostError`. What only archives need is imported
where it is used, so that booting does not wait for it.
"""

import io
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import IO, TYPE_CHECKING, Self

if TYPE_CHECKING:
    from tarfile import TarFile
    from zipfile import ZipFile

with warnings.catch_warnings():
    # fs imports pkg_resources, whose deprecation is nothing that a user can act on.
    warnings.simplefilter("ignore")
    import fs.errors
    from fs.osfs import OSFS


class HostError(Exception):
    """A host file or folder cannot be used. The message names it, and the cause."""


@contextmanager
def _explained(path: str) -> Iterator[None]:
    try:
        yield
    except (fs.errors.FSError, OSError) as error:
        raise HostError(f"{path}: {cause_of(error)}") from error


def cause_of(error: Exception) -> str:
    """The host's own words, where fs has wrapped them in its own."""
    return str(getattr(getattr(error, "exc", None) or error, "strerror", None) or error)


class Folder:
    """A host folder. Names within it have `/` between their parts, on every host."""

    def __init__(self, path: str, create: bool = False) -> None:
        self.path = path
        with _explained(path):
            self._fs = _folder(path, create)

    def names(self, subfolder: str = "/") -> list[str]:
        with self._at(subfolder):
            return sorted(self._fs.listdir(subfolder))

    def exists(self, name: str) -> bool:
        with self._at(name):
            return self._fs.exists(name)

    def make_folder(self, name: str) -> None:
        with self._at(name):
            self._fs.makedirs(name, recreate=True)

    def read(self, name: str, most: int = -1) -> bytes | None:
        """Give a file's bytes, or None if there is no such file."""
        with self._at(name):
            try:
                with self._fs.openbin(name) as file:
                    return file.read(most)
            except fs.errors.ResourceNotFound:
                return None

    def read_whole(self, name: str) -> bytes:
        with self._at(name):
            return self._fs.readbytes(name)

    def write_at(self, name: str, offset: int, data: bytes) -> None:
        """Make `data` the end of a file from `offset` on. Nothing before that is touched."""
        with self._at(name), self._fs.openbin(name, "r+" if offset else "w") as file:
            file.seek(offset)
            file.truncate()
            file.write(data)

    def replace(self, name: str, data: bytes) -> None:
        """Give a file new contents in one step: a reader finds the old or the new."""
        draft = f"{name}.new"
        try:
            self.write_at(draft, 0, data)
            with self._at(name):
                # FS.move would fall back on copying, which is not one step.
                os.replace(self._fs.getsyspath(draft), self._fs.getsyspath(name))
        except HostError:
            with suppress(HostError):
                self.remove(draft)
            raise

    def remove(self, name: str) -> None:
        with self._at(name), suppress(fs.errors.ResourceNotFound):
            self._fs.remove(name)

    def lock(self, name: str) -> IO[bytes] | None:
        """Take a lock, or give None if it is held. It lasts until the file closes or we die."""
        with self._at(name):
            file = self._fs.openbin(name, "a")
            try:
                _lock(file)
            except OSError as error:
                file.close()
                if isinstance(error, BlockingIOError | PermissionError):
                    return None
                raise
        return file

    def _at(self, name: str) -> AbstractContextManager[None]:
        return _explained(os.path.join(self.path, name.lstrip("/")))


def _lock(file: IO[bytes]) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)


# Single files


def read_file(path: str, most: int = -1) -> bytes:
    """Give a file's bytes, or the first `most` of them."""
    with open_file(path) as file:
        return file.read(most)


@contextmanager
def open_file(path: str) -> Iterator[IO[bytes]]:
    """Open a file to read it bit by bit. An `OSError` in the block is put down to this file."""
    with _explained(path), _open(path, "r") as file:
        yield file


class NewFile:
    """A file written as it goes: what `write` was given is there even if we are killed.

    It appears at `path` in one step, already holding `first`.
    """

    def __init__(self, path: str, overwrite: bool = False, first: bytes = b"") -> None:
        self.path = path
        # Writing to a device or a pipe, such as /dev/stdout, overwrites nothing.
        is_stream = os.path.exists(path) and not os.path.isfile(path)
        if not is_stream:
            _put_in_place(path, first, overwrite)
        with _explained(path):
            self._file = _open(path, "a", buffering=0)
        if is_stream:
            self.write(first)

    def write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
        except BrokenPipeError:
            raise
        except OSError as error:
            raise HostError(f"{self.path}: {cause_of(error)}") from error

    def close(self) -> None:
        with _explained(self.path):
            self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def write_file(path: str, data: bytes, overwrite: bool = False) -> None:
    """Write a whole file. If that fails, whatever was at `path` is as it was."""
    NewFile(path, overwrite, data).close()


def _put_in_place(path: str, data: bytes, overwrite: bool) -> None:
    if os.path.lexists(path) and not overwrite:
        advice = "Give --overwrite to replace it."
        raise HostError(f"{path}: The file exists, and was not overwritten. {advice}")
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".multics-{os.urandom(6).hex()}.new")
    with _explained(path):
        try:
            with _open(draft, "x") as file:
                file.write(data)
            if os.path.exists(target):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
        finally:
            with suppress(OSError):
                os.remove(draft)


def files_under(folder: str) -> list[str]:
    """Give the path of each file in a folder, at any depth. Links to folders are not followed."""
    found = []
    for name in Folder(folder).names():
        path = os.path.join(folder, name)
        if os.path.isfile(path):
            found.append(path)
        elif os.path.isdir(path) and not os.path.islink(path):
            found += files_under(path)
    return found


def _open(path: str, mode: str, buffering: int = -1) -> IO[bytes]:
    parent, name = os.path.split(os.path.abspath(path))
    return _folder(parent).openbin(name, mode, buffering)


def _folder(path: str, create: bool = False) -> OSFS:
    if not create:
        # For the host's own word on what is wrong: fs has one message for every cause.
        os.stat(os.path.join(path, os.curdir))
    return OSFS(path, create=create, expand_vars=False)


# Archives. fs's own views of them cannot be used on what users bring: that of a zip fails whole
# at `../x` and cannot open `./x`, and that of a tar drops `../x` in silence and lists in quadratic
# time. So these give the reader that lies beneath the view.


class OpenZip:
    def __init__(self, data: bytes) -> None:
        from fs.zipfs import ReadZipFS

        self._view = ReadZipFS(io.BytesIO(data))  # It closes the reader when it is dropped.
        self.reader: ZipFile = self._view._zip


class OpenTar:
    def __init__(self, data: bytes) -> None:
        from fs.tarfs import ReadTarFS

        self._view = ReadTarFS(io.BytesIO(data))
        self.reader: TarFile = self._view._tar


def pack_archive(kind: str, members: Iterable[tuple[str, bytes | None]]) -> bytes:
    """Make an archive of paths and their contents. A folder has none, and comes first."""
    from fs.tarfs import WriteTarFS
    from fs.zipfs import WriteZipFS

    packed = io.BytesIO()
    with _explained("the temporary folder"):
        compression = None if kind == "tar" else kind
        with WriteZipFS(packed) if kind == "zip" else WriteTarFS(packed, compression) as archive:
            for path, contents in members:
                if contents is None:
                    archive.makedir(path)
                else:
                    archive.writebytes(path, contents)
    return packed.getvalue()

"""The host's files. This is the only module that uses PyFilesystem2."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import IO, Self

from simulator.machine.text import from_host
from simulator.machine.world import HostFile

with warnings.catch_warnings():
    # fs imports pkg_resources, whose deprecation is nothing that a user can act on.
    warnings.simplefilter("ignore")
    import fs.errors
    from fs.osfs import OSFS


class HostError(Exception):
    """A host file or folder cannot be used. The message names it, and the cause."""


class ExistsError(HostError):
    """A file would have been overwritten. The caller knows which option allows that."""


@contextmanager
def _explained(path: str) -> Iterator[None]:
    try:
        yield
    except fs.errors.FileExists as error:
        raise ExistsError(f"{path}: The file exists, and was not overwritten.") from error
    except (fs.errors.FSError, OSError) as error:
        cause = getattr(error, "exc", None) or error
        raise HostError(f"{path}: {getattr(cause, 'strerror', None) or error}") from error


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

    def write_at(self, name: str, offset: int, data: bytes) -> None:
        """Make `data` the end of a file from `offset` on. Nothing before that is touched."""
        with self._at(name), self._fs.openbin(name, "r+" if offset else "w") as file:
            file.seek(offset)
            file.truncate()
            file.write(data)

    def replace(self, name: str, data: bytes) -> None:
        """Give a file new contents in one step: a reader finds the old or the new."""
        draft = f"{name}.new"
        self.write_at(draft, 0, data)
        with self._at(name):
            # FS.move would fall back on copying, which is not one step.
            os.replace(self._fs.getsyspath(draft), self._fs.getsyspath(name))

    def remove(self, name: str) -> None:
        with self._at(name), suppress(fs.errors.ResourceNotFound):
            self._fs.remove(name)

    def lock(self, name: str) -> IO[bytes] | None:
        """Take a lock, or give None if it is held. It lasts until the file closes or we die."""
        with self._at(name):
            file = self._fs.openbin(name, "a")
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            file.close()
            return None
        return file

    def _at(self, name: str) -> AbstractContextManager[None]:
        return _explained(os.path.join(self.path, name.lstrip("/")))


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
    """A file written as it goes: what `write` was given is there even if we are killed."""

    def __init__(self, path: str, overwrite: bool = False) -> None:
        self.path = path
        # Writing to a device or a pipe, such as /dev/stdout, overwrites nothing.
        is_stream = os.path.exists(path) and not os.path.isfile(path)
        with _explained(path):
            self._file = _open(path, "w" if overwrite or is_stream else "x", buffering=0)

    def write(self, data: bytes) -> None:
        with _explained(self.path):
            while data:
                data = data[self._file.write(data) :]

    def close(self) -> None:
        with _explained(self.path):
            self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def write_file(path: str, data: bytes, overwrite: bool = False) -> None:
    """Write a whole file. If that fails, whatever was at `path` is as it was."""
    replacing = overwrite and os.path.isfile(path)
    target = os.path.realpath(path)
    draft = f"{target}.{os.getpid()}.new" if replacing else path
    file = NewFile(draft)
    try:
        with file:
            file.write(data)
        if replacing:
            with _explained(path):
                os.chmod(draft, os.stat(target).st_mode)
                os.replace(draft, target)
    except HostError:
        if os.path.isfile(draft) and not os.path.islink(draft):
            with suppress(OSError):
                os.remove(draft)
        raise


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


def read_tree(source: str, directory: str) -> Iterator[HostFile]:
    """Give a host file, or what a folder holds, for importing into `directory`."""
    parent, name = os.path.split(os.path.abspath(source))
    if not os.path.isdir(source):
        contents = Folder(parent).read(name)
        if contents is None:
            raise HostError(f"{source}: No such file or directory")
        yield HostFile(directory, (from_host(name),), contents)
        return
    with _explained(source), OSFS(source, expand_vars=False) as tree:
        for path, info in sorted(tree.walk.info(), key=lambda found: found[0]):
            parts = tuple(map(from_host, path.split("/")[1:]))
            yield HostFile(directory, parts, None if info.is_dir else tree.readbytes(path))

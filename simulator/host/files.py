"""The host's files. This is the only module that uses PyFilesystem2."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import IO

from simulator.machine.text import from_host
from simulator.machine.world import HostFile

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
        cause = getattr(error, "exc", None) or error
        raise HostError(f"{path}: {getattr(cause, 'strerror', None) or error}") from error


class Folder:
    """A host folder. Names within it have `/` between their parts, on every host."""

    def __init__(self, path: str, create: bool = False) -> None:
        self.path = path
        with _explained(path):
            self._fs = OSFS(path, create=create, expand_vars=False)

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

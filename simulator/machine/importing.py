"""Putting host files into the hierarchy, with the user's own access and through the gates."""

from typing import TYPE_CHECKING

from simulator.machine import names
from simulator.machine.entries import Directory, Segment
from simulator.machine.status import MulticsError, Status
from simulator.machine.world import HostFile

if TYPE_CHECKING:
    from simulator.machine.process import Process


def import_host_files(process: "Process") -> None:
    """Import all that the world offers, reporting whatever cannot be imported."""
    for file in process.machine.seam.world.host_files():
        try:
            _import(process, file)
        except MulticsError as error:
            process.io.print_error(f"import: {error} ({'/'.join(file.names)} was not imported)")


def _import(process: "Process", file: HostFile) -> None:
    path = names.expand(file.directory, process.home_directory)
    for name in file.names:
        path = names.expand(names.join(path, names.check_entry_name(name)))
    if file.contents is None:
        _provide_directory(process, path)
        return
    _provide_directory(process, names.split(path)[0])
    there = process.files.find(path, chase=False)
    if not isinstance(there, Segment):
        process.call("hcs_$append_branch", path, file.contents)
    elif file.overwrite:
        process.call("hcs_$replace_contents", path, file.contents)
    elif process.files.read(path) != file.contents:
        raise MulticsError(Status.NAMEDUP, path)


def _provide_directory(process: "Process", path: str) -> None:
    if not isinstance(process.files.find(path), Directory):
        _provide_directory(process, names.split(path)[0])
        process.call("hcs_$append_directory", path)

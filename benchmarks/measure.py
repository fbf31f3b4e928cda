"""Running whole programs, and measuring their time and memory."""

import os
import pty
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

MULTICS = str(Path(sys.executable).with_name("multics"))

_MIB = 1024 * 1024 if sys.platform == "darwin" else 1024  # The unit of ru_maxrss differs.


class Program(NamedTuple):
    argv: list[str]
    prints: str = ""
    """How its output must end, so that a program that fails fast cannot look good."""
    input: Path = Path(os.devnull)
    makes: Path | None = None
    """A file to remove before each run."""


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def measure(program: Program) -> Cost:
    if program.makes:
        program.makes.unlink(missing_ok=True)
    with program.input.open("rb") as typed, tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        child = subprocess.Popen(program.argv, stdin=typed, stdout=output, stderr=output)
        mebibytes = _wait(child)
        seconds = time.perf_counter() - began
        output.seek(max(output.tell() - 1000, 0))
        ending = output.read().decode(errors="replace")
    if child.returncode or not ending.rstrip().endswith(program.prints):
        raise SystemExit(f"{' '.join(program.argv)} did not do its work:\n{ending}")
    return Cost(seconds, mebibytes)


def best_of(runs: int, *programs: Program) -> list[Cost]:
    """Run the programs in turn, so that all meet the same weather, and keep each one's best."""
    rounds = [[measure(program) for program in programs] for _ in range(runs)]
    return [min(costs) for costs in zip(*rounds, strict=True)]


def idle_mebibytes() -> float:
    """The peak memory of a process that boots at a terminal, waits for a line, and logs out."""
    keyboard, terminal = pty.openpty()
    argv = [MULTICS, "--volume", "mem://"]
    child = subprocess.Popen(argv, stdin=terminal, stdout=terminal, stderr=terminal)
    shown = b""
    while b"\nr " not in shown:
        shown += os.read(keyboard, 4096)
    os.write(keyboard, b"logout\n")
    mebibytes = _wait(child)
    os.close(keyboard)
    os.close(terminal)
    return mebibytes


def _wait(child: "subprocess.Popen[bytes]") -> float:
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss / _MIB

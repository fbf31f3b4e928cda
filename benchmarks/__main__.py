"""Print the table of docs/performance.md. Words on the command line choose rows by title."""

import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Program, best_of, idle_mebibytes
from benchmarks.workloads import Workloads


class Figure(NamedTuple):
    measured: str
    value: float
    goal: float
    unit: str = "times"

    def __str__(self) -> str:
        verdict = "" if self.value <= self.goal else ", missed"
        return f"{self.measured} | {self.value:.2f} {self.unit} | {self.goal:g}{verdict}"


def time_ratio(work: Program, beside: Program, goal: float, runs: int = 7) -> Iterator[Figure]:
    ours, theirs = (cost.seconds for cost in best_of(runs, work, beside))
    yield Figure(f"{ours:.3f} s, {theirs:.3f} s", ours / theirs, goal)


def memory_ratio(work: Program, beside: Program, goal: float) -> Iterator[Figure]:
    ours, theirs = (cost.mebibytes for cost in best_of(1, work, beside))
    yield Figure(f"{ours:.1f} MiB, {theirs:.1f} MiB", ours / theirs, goal)


def growth(make: Callable[[int], Program], size: int) -> Iterator[Figure]:
    """Booting would hide the growth, so the time of the smallest input is taken off."""
    large, usual, least = best_of(5, make(size * 10), make(size), make(1))
    ours, theirs = large.seconds - least.seconds, usual.seconds - least.seconds
    yield Figure(f"{ours:.3f} s, {theirs:.3f} s", ours / theirs, 12)
    memory = large.mebibytes / usual.mebibytes
    yield Figure(f"{large.mebibytes:.0f} MiB, {usual.mebibytes:.0f} MiB", memory, 10)


def idle() -> Iterator[Figure]:
    yield Figure("peak resident size", idle_mebibytes(), 50, "MiB")


def rows(w: Workloads) -> dict[str, Callable[[], Iterator[Figure]]]:
    return {
        "`plus 1 2` on a volume on disk, beside Python importing click, msgpack and fs": lambda: (
            time_ratio(w.boot(), w.bare_python(), 1.5, runs=21)
        ),
        "an exec_com loop of 100,000 turns, beside a bash `while`": lambda: time_ratio(
            w.exec_com_loop(100_000), w.bash_loop(100_000), 5
        ),
        "10,000 lines with an active function, beside bash `$(echo x)`": lambda: time_ratio(
            w.active_functions(10_000), w.bash_functions(10_000), 0.1, runs=5
        ),
        "a PL/I loop of 2,000,000 calls with arithmetic, beside plain Python": lambda: time_ratio(
            w.pl1_loop(2_000_000), w.python_loop(2_000_000), 10, runs=5
        ),
        "booting with 10,000 segments in the home directory, beside none": lambda: time_ratio(
            w.boot(10_000), w.boot(), 1.5, runs=21
        ),
        "recording a session of 2,000 lines, beside not recording it": lambda: time_ratio(
            w.session(2_000, recorded=True), w.session(2_000), 1.15, runs=21
        ),
        "a line of 100,000 functions, beside a tenth": lambda: growth(w.long_line, 10_000),
        "a script of 30,000 lines, beside a tenth": lambda: growth(w.long_script, 3_000),
        "listing 100,000 segments, beside a tenth": lambda: growth(w.large_directory, 10_000),
        "replaying 50,000 lines, beside a tenth": lambda: growth(w.long_replay, 5_000),
        "compiling 10,000 PL/I lines, beside a tenth": lambda: growth(w.long_pl1_source, 1_000),
        "memory over a million commands, beside 10,000": lambda: memory_ratio(
            w.session(1_000_000), w.session(10_000), 1.05
        ),
        "an idle process at a terminal": idle,
    }


def main(words: list[str]) -> None:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| work | measured | result | at most |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for title, figures in rows(Workloads(Path(scratch))).items():
            if not words or any(word in title for word in words):
                for number, figure in enumerate(figures()):
                    print(f"| {'' if number else title} | {figure} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

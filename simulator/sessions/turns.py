"""What sessions and transcripts have in common: a login, and then turns.

A turn is a typed line and all that happens until the process asks for the next.
The first turn has no line: it is the login. Every input belongs to a turn, so
a run that strays from its script within one line is back on it at the next.
"""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

from simulator.machine.world import Stream


class Press(NamedTuple):
    """A press of QUIT."""

    during: Literal["step", "pause", "input"]
    number: int = 0
    """Which step or pause of the turn it fell in."""


class Output(NamedTuple):
    stream: Stream
    text: str
    seconds: float = 0.0
    """Since the session began."""


@dataclass(slots=True)
class Turn:
    typed: str | None = None
    """None at the login, and at the end of input."""
    seconds: float = 0.0
    clock: list[datetime] = field(default_factory=list)
    """The readings of the clock, in order."""
    cpu: list[float] = field(default_factory=list)
    quits: list[Press] = field(default_factory=list)
    output: list[Output] = field(default_factory=list)
    steps: int = 0
    """How many the turn is known to have taken."""

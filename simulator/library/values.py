"""Named values"""

from simulator.library import value_segments
from simulator.machine.procedures import procedure
from simulator.machine.process import Process
from simulator.machine.status import MulticsError, Status


@procedure("value_set", "vs", silent=True)
def value_set(process: Process, name: str, value: str) -> str:
    """Give NAME a VALUE.

    Example:
        value_set editor qedx
    """
    segment = value_segments.permanent_segment(process, None)
    segment.values[name] = [value]
    segment.save()
    return value


@procedure("value_get", "vg")
def value_get(process: Process, name: str) -> str:
    """Return the value of NAME, unquoted.

    Example:
        value_set editor qedx; value_get editor
    """
    segment = value_segments.permanent_segment(process, None)
    if name not in segment.values:
        raise MulticsError(Status.OLDNAMERR, name)
    return segment.values[name][-1]

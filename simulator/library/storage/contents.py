"""What a segment holds"""

from simulator.machine.procedures import Pathname, procedure
from simulator.machine.process import Process


@procedure("contents")
def contents(process: Process, path: Pathname) -> str:
    """Return the text of a segment, unquoted, with blanks for its new lines.

    Example:
        contents >sss>standard_rules
    """
    return process.files.read_text(process.expand(path)).rstrip("\n").replace("\n", " ")

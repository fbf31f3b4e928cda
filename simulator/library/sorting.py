"""Strings"""

from collections import Counter
from collections.abc import Callable
from typing import Annotated, Any

from simulator.library.operands import Position
from simulator.machine.procedures import Control, procedure
from simulator.machine.status import MulticsError, Status
from simulator.machine.text import abridge
from simulator.machine.values import to_decimal, to_integer

Unit = tuple[str, ...]


@procedure("sort_strings", "sstr", quoted=True, controls_end_at=1)
def sort_strings(
    *strings: str,
    first: Annotated[str | None, Control("-string", "-str")] = None,
    descending: Annotated[
        bool, Control("-descending", "-dsc"), Control("-ascending", "-asc", value=False)
    ] = False,
    fold: Annotated[
        bool, Control("-non_case_sensitive", "-ncs"), Control("-case_sensitive", "-cs", value=False)
    ] = False,
    kind: Annotated[
        str,
        Control("-character", "-ch", value="character"),
        Control("-integer", "-int", value="integer"),
        Control("-numeric", "-num", value="number"),
    ] = "character",
    keep: Annotated[
        str,
        Control("-duplicates", "-dup", value="all"),
        Control("-unique", "-uq", value="one of each"),
        Control("-only_unique", "-ouq", value="unique"),
        Control("-only_duplicates", "-odup", value="duplicated"),
    ] = "all",
    block: Annotated[Position, Control("-block", "-bk")] = 1,
) -> list[str]:
    """Return the STRINGS in order, each quoted. Equal ones keep the order that they had.

    Usage: sort_strings {-control_args} STRINGS...

    Control arguments:
        -descending, -dsc           the greatest first
        -non_case_sensitive, -ncs   take capitals as small letters
        -integer, -int; -numeric, -num
                                    compare them as numbers
        -unique, -uq                give each string once
        -only_unique, -ouq; -only_duplicates, -odup
                                    only those that come once, or more than once
        -block N, -bk N             sort groups of N strings
        -string STR, -str STR       a first string that may begin with a minus sign

    Example:
        sort_strings -numeric -descending 9 10 1.5
    """
    strings = strings if first is None else (first, *strings)
    units = [strings[at : at + block] for at in range(0, len(strings), block)]
    if keep != "all":
        counts = Counter(units)
        wanted = {"unique": (True,), "duplicated": (False,)}.get(keep, (True, False))
        units = [unit for unit, count in counts.items() if (count == 1) in wanted]
    units.sort(key=_key(kind, fold), reverse=descending)
    return [string for unit in units for string in unit]


def _key(kind: str, fold: bool) -> Callable[[Unit], Any]:
    def number(unit: Unit) -> Any:
        try:
            return (to_integer if kind == "integer" else to_decimal)(unit[0])
        except ValueError:
            detail = f'"{abridge(unit[0])}" is no {kind}.'
            raise MulticsError(Status.BAD_CONVERSION, detail) from None

    if kind != "character":
        return number
    return lambda unit: [string.lower() if fold else string for string in unit]

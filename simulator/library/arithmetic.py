"""Arithmetic"""

from decimal import Decimal

from simulator.machine.procedures import procedure


@procedure("plus")
def plus(*numbers: Decimal) -> Decimal:
    """Return the sum of the NUMBERS.

    Example:
        plus 1 2
    """
    return sum(numbers, Decimal(0))

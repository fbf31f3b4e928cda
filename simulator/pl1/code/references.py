"""A reference to a variable or to part of one, with its subscripts and pointer compiled.

Aggregates lie in memory with no gaps, the last subscript changing fastest.
"""

from functools import reduce
from typing import NamedTuple

from simulator.pl1.code.declarations import Symbol
from simulator.pl1.code.types import Typed, count_between, folded
from simulator.pl1.diagnostics import CompileError, Token, unsupported
from simulator.pl1.object_format import Code
from simulator.pl1.runtime.scalars import STRINGS


class Variable(NamedTuple):
    at: Token
    symbol: Symbol
    subscripts: list[Code]
    pointer: Code = None
    """Of a based variable. None if it has none, and so can only be asked about its extents."""

    @property
    def open_bounds(self) -> list[tuple[Code, Code]]:
        """Those of the dimensions that have no subscript."""
        bounds = [pair for each in self.symbol.lineage for pair in each.bounds]
        return bounds[len(self.subscripts) :]

    @property
    def is_scalar(self) -> bool:
        return not (self.symbol.members or self.open_bounds)

    @property
    def count(self) -> Code:
        return element_count(self.open_bounds)

    def element(self, number: Code) -> "Variable":
        """The element of an array that has `number` others before it."""
        subscripts: list[Code] = []
        for low, high in self.open_bounds[:0:-1]:
            count = count_between(low, high)
            subscripts.insert(0, folded("add", ["mod", number, count], low))
            number = ["divide", number, count]
        first = folded("add", number, self.open_bounds[0][0])
        return self._replace(subscripts=[*self.subscripts, first, *subscripts])

    def members(self) -> "list[Variable]":
        return [self._replace(symbol=member) for member in self.symbol.members]

    def place(self) -> Code:
        symbol = self.symbol
        if not self.is_scalar:
            what = "an array" if self.open_bounds else "a structure"
            outside = unsupported(self.at, "An operation on a whole aggregate").message
            wanted = f"{symbol.name} is {what}, where one value is wanted."
            raise CompileError(self.at, f"{wanted} {outside}")
        if symbol.place and not symbol.rank:
            return symbol.place
        return ["at", *self._address(), self._type()]

    def value(self) -> Typed:
        place = self.place()
        assert self.symbol.type
        return Typed(["load", place], self.symbol.type)

    def argument(self) -> Code:
        """The variable as it is passed by reference."""
        symbol = self.symbol
        if self.is_scalar:
            return self.place()
        if len(self.open_bounds) > symbol.rank:
            raise unsupported(self.at, "Passing a member of an array of structures")
        extents = descriptor_extents(symbol)[2 * (symbol.rank - len(self.open_bounds)) :]
        return ["aggregate", *self._address(), symbol.type and self._type(), extents]

    def address(self) -> Code:
        return ["address", self.element(0).argument() if self.open_bounds else self.argument()]

    def _type(self) -> Code:
        type = self.symbol.type
        assert type
        return [type.kind, self.symbol.length if type.kind in STRINGS else type.size, type.varying]

    def _address(self) -> tuple[Code, Code]:
        root, subscripts = self.symbol.lineage[0], iter(self.subscripts)
        if root.role == "based" and self.pointer is None:
            how = f'Declare it "based (p)", or write "p -> {root.name}"'
            raise CompileError(self.at, f"{root.name} is based, but on no pointer. {how}.")
        offset: Code = 0
        for symbol in self.symbol.lineage:
            before: Code = 0
            for low, high in symbol.bounds:
                subscript = next(subscripts, None)
                checked = (
                    0 if subscript is None else ["subscript", subscript, low, high, symbol.name]
                )
                passed = before and folded("multiply", before, count_between(low, high))
                before = folded("add", passed, checked)
            within = before and folded("multiply", before, symbol.stride)
            offset = folded("add", folded("add", offset, symbol.offset), within)
        return root.place or ["through", self.pointer], offset


def element_count(bounds: list[tuple[Code, Code]]) -> Code:
    return reduce(lambda count, pair: folded("multiply", count, count_between(*pair)), bounds, 1)


def size_of(symbol: Symbol) -> Code:
    return folded("multiply", element_count(symbol.bounds), symbol.stride)


def descriptor_extents(symbol: Symbol) -> list[Code]:
    """In the order that `runtime.variables.Aggregate` has them."""
    extents = []
    for each in symbol.family():
        extents += [bound for pair in each.bounds for bound in pair]
        extents += [] if each.length is None else [each.length]
    return extents

"""Gives a variable its storage: its slot, its extents, and the code that makes and fills it.

A variable is laid out when it is first used, so a declaration may depend on a
later one. Automatic storage is made by the prologue of its block, and static
storage by block 0.
"""

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from simulator.pl1.code import types
from simulator.pl1.code.declarations import Symbol
from simulator.pl1.code.references import Variable, size_of
from simulator.pl1.diagnostics import CompileError
from simulator.pl1.object_format import SMALL_STRING, Code
from simulator.pl1.runtime.scalars import STAR, STRINGS
from simulator.pl1.syntax import tree

if TYPE_CHECKING:
    from simulator.pl1.code.expressions import Expressions


def lay_out(root: Symbol, user: "Expressions") -> None:
    if root.is_begun:
        return
    is_static = root.role in ("static", "external")
    home = user.within(root.scope, user.program.statics if is_static else root.scope.emitter)
    root.is_begun = True
    try:
        with home.emitter.statement(root.at):
            first = len(home.emitter.instructions)
            _Layout(root, home).make()
        if is_static and _needs_an_activation(home.emitter.instructions[first:]):
            what = "an automatic variable, a parameter, a label or an internal procedure"
            raise CompileError(root.at, f"Static storage cannot depend on {what}.")
    except CompileError:
        root.role = "broken"
        raise


def initialize(variable: Variable, home: "Expressions") -> None:
    """Emit the assignments that `init` asks for, in a variable and in its members."""
    for symbol in variable.symbol.family():
        member, items = variable._replace(symbol=symbol), symbol.attributes.get("initial", ())
        if items and not member.open_bounds:
            if len(items) > 1 or items[0].factor:
                raise CompileError(symbol.at, f"{symbol.name} is no array, and takes one value.")
            home.store(member, home.value(items[0].value), symbol.at)
            continue
        done: Code = 0
        for factor, expression in items:
            value = home.value(expression)
            if factor is None:
                times: Code = 1
                home.store(member.element(done), value, symbol.at)
            else:
                rest = types.folded("subtract", member.count, done)
                times = rest if isinstance(factor, str) else home.integer(factor)
                with home.emitter.counting(times) as turn:
                    home.store(member.element(types.folded("add", turn, done)), value, symbol.at)
            done = types.folded("add", done, times)
        if type(done) is type(member.count) is int and done > member.count:
            raise CompileError(symbol.at, f"{symbol.name} has more initial values than elements.")


def _needs_an_activation(code: Code) -> bool:
    """Whether code names something of a block, none of which is running when statics are made."""
    waiting, seen = [code], set()
    while waiting:
        match part := waiting.pop():
            case ["variable" | "extent", int(depth), *_] | ["label", str(), int(depth), _] if depth:
                return True
            case ["entry" | "call", int(block), *_] if block > 1:
                return True
            case list() if id(part) not in seen:
                seen.add(id(part))
                waiting += part
    return False


class _Layout:
    def __init__(self, root: Symbol, home: "Expressions") -> None:
        self._root = root
        self._home = home
        self._emitter = home.emitter
        self._positions: Iterator[int] = itertools.count()

    def make(self) -> None:
        root, emitter = self._root, self._emitter
        spelled = root.type and root.type.code
        if root.role == "parameter":
            root.place = emitter.slot("parameter", root.name, spelled, root.rank)
        self._measure(root)
        if root.role in ("parameter", "based"):
            return
        is_scalar = root.type and not root.rank
        if is_scalar and root.type and 0 <= root.type.size <= SMALL_STRING:
            root.place = emitter.slot("variable", root.name, spelled)
        else:
            root.place = emitter.slot("made", root.name, spelled, root.rank)
            emitter.emit(["make", root.place[2], root.length if is_scalar else size_of(root)])
        initialize(Variable(root.at, root, []), self._home)
        if root.role == "external":
            emitter.emit(["share", root.place[2], root.name])

    def _measure(self, symbol: Symbol) -> None:
        for pair in symbol.attributes.get("dimension", ()):
            low = pair[0] if len(pair) == 2 or pair[0] == tree.STAR else None
            symbol.bounds.append((self._extent(symbol, low), self._extent(symbol, pair[-1])))
        if type := symbol.type:
            if type.kind in STRINGS:
                written = symbol.attributes["bit" if type.kind == "bit" else "character"]
                symbol.length = self._extent(symbol, written)
            symbol.stride = types.width(type, symbol.length)
        for member in symbol.members:
            member.offset = symbol.stride
            self._measure(member)
            symbol.stride = types.folded("add", symbol.stride, size_of(member))
        symbol.is_measured = True

    def _extent(self, symbol: Symbol, extent: tree.Extent | None) -> Code:
        """An automatic variable keeps the extents that it began with; a based one asks anew."""
        root, position = self._root, next(self._positions)
        if root.role == "parameter" and root.type and not root.rank and root.type.size == STAR:
            return ["size", root.place]
        if isinstance(extent, str):
            if root.role != "parameter":
                raise CompileError(symbol.at, "Only a parameter can have * as an extent.")
            return ["extent", *root.place[1:], position]
        code = 1 if extent is None else self._home.integer(extent)
        if type(code) is int or root.role in ("based", "parameter"):
            return code
        saved = self._emitter.temporary()
        self._emitter.emit(["set", saved, code])
        return ["load", saved]

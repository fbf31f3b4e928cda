"""Compiles assignment: to a scalar, to `substr`, and to a whole aggregate, a scalar at a time."""

from collections.abc import Iterator

from simulator.pl1.code import builtins, types
from simulator.pl1.code.expressions import Expressions
from simulator.pl1.code.references import Variable
from simulator.pl1.code.types import Type, Typed, convert
from simulator.pl1.diagnostics import CompileError, Token, unsupported
from simulator.pl1.object_format import Code
from simulator.pl1.runtime.scalars import INTEGERS, MOST_DIGITS, STAR, STRINGS
from simulator.pl1.syntax import tree


def assign(compiler: Expressions, statement: tree.Assignment) -> None:
    at, targets = statement.value.at, statement.targets
    if source := aggregate(compiler, statement.value):
        source = _pinned(compiler, source)
        for target in targets:
            _copy(compiler, _pinned(compiler, compiler.target(target)), source)
        return
    value = given = compiler.value(statement.value)
    if len(targets) > 1 or aggregate(compiler, targets[0]):
        value = _evaluated_once(compiler, value)
    for target in targets:
        if builtins.is_substr(compiler, target):
            call = builtins.checked_call(compiler, target)
            place, kind = builtins.substring_place(call, compiler.target(call.arguments[0]))
            compiler.emitter.emit(["set", place, convert(value, kind, at)])
        elif compiler.symbol(target).role == "builtin":
            raise unsupported(target.at, f"Assignment to {target.names[0]}")
        else:
            for each in scalars(compiler, compiler.target(target)):
                _fill(compiler, each, value, at)
    if value is not given and value.type.kind in STRINGS:
        compiler.emitter.emit(["set", value.code[1], ""])  # No limit counts what it holds.


def aggregate(compiler: Expressions, expression: tree.Expression) -> Variable | None:
    """The array or structure that an expression names, if it does."""
    if not isinstance(expression, tree.Reference):
        return None
    symbol = compiler.symbol(expression)
    dimensions = sum(each.rank for each in symbol.lineage)
    is_whole = symbol.members or dimensions > sum(map(len, expression.lists))
    return compiler.variable(expression) if is_whole else None


def scalars(compiler: Expressions, variable: Variable) -> Iterator[Variable]:
    """Give each scalar in the order of storage. What is emitted for an array's is in a loop."""

    def within(whole: Variable) -> Iterator[Variable]:
        if whole.open_bounds:
            with compiler.emitter.counting(whole.count) as turn:
                yield from within(whole.element(turn))
        elif whole.symbol.members:
            for member in whole.members():
                yield from within(member)
        else:
            yield whole

    return within(variable if variable.is_scalar else _pinned(compiler, variable))


def _pinned(compiler: Expressions, variable: Variable) -> Variable:
    """Work out the pointer and the subscripts once, for the assignment may change what they use."""

    def once(code: Code, type: Type) -> Code:
        return _evaluated_once(compiler, Typed(code, type)).code

    pointer = variable.pointer
    match pointer:
        case ["load", ["variable", *_]]:
            pass  # It is in no aggregate, and a handler that mends it must be heeded.
        case _:
            pointer = once(pointer, types.POINTER)
    subscripts = [once(each, types.INDEX) for each in variable.subscripts]
    return variable._replace(pointer=pointer, subscripts=subscripts)


def _evaluated_once(compiler: Expressions, value: Typed) -> Typed:
    if not isinstance(value.code, list):
        return value
    code, type = types.stored(value)
    holder = type._replace(size=STAR, varying=True) if type.kind in STRINGS else type
    holder = Type("decimal", MOST_DIGITS) if type.kind in INTEGERS else holder
    place = compiler.emitter.slot("variable", "a temporary", holder.code)
    compiler.emitter.emit(["set", place, code])
    return Typed(["load", place], type)


def _fill(compiler: Expressions, variable: Variable, value: Typed, at: Token) -> None:
    """As on Multics, assigning "" to a structure clears its pointers too."""
    is_cleared = value.code == "" and variable.symbol.parent
    if is_cleared and variable.symbol.type == types.POINTER:
        value = Typed(["null"], types.POINTER)
    compiler.store(variable, value, at)


def _copy(compiler: Expressions, target: Variable, source: Variable) -> None:
    shapes = {(len(each.open_bounds), len(each.symbol.members)) for each in (target, source)}
    counts = target.count, source.count
    if len(shapes) > 1 or len({count for count in counts if type(count) is int}) > 1:
        names = f"{source.symbol.name} and {target.symbol.name}"
        raise CompileError(source.at, f"{names} do not have the same shape.")
    if target.open_bounds:
        with compiler.emitter.counting(["greatest", *counts]) as turn:
            _copy(compiler, target.element(turn), source.element(turn))
    elif target.symbol.members:
        for pair in zip(target.members(), source.members(), strict=True):
            _copy(compiler, *pair)
    else:
        compiler.store(target, source.value(), source.at)

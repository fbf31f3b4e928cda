"""PL/I's operators: what each converts its operands to, and what type it gives."""

from simulator.pl1.code import types
from simulator.pl1.code.types import BITS, FLOAT, TRUTH, Type, Typed, convert
from simulator.pl1.diagnostics import CompileError, Token
from simulator.pl1.runtime.scalars import MOST_BITS, MOST_DIGITS, STAR

_ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "**": "power"}
_SYNONYMS = {"^<": ">=", "^>": "<="}
_ADDRESSES = {"pointer", "entry", "label"}
_BIT_KINDS = {"bit", "truth"}


def prefix(at: Token, operand: Typed) -> Typed:
    if at.kind == "(":
        return operand
    if at.kind == "^":
        if operand.type.is_truth:
            return Typed(["negate", convert(operand, "truth", at)], TRUTH)
        return Typed(["bit_not", convert(operand, "bit", at)], BITS)
    code, type = types.arithmetic(operand, at)
    if at.kind == "+":
        return Typed(code, type)
    if isinstance(code, int | float):
        return Typed(-code, type)
    return Typed(["float_subtract", 0.0, code] if type == FLOAT else ["subtract", 0, code], type)


def infix(at: Token, left: Typed, right: Typed) -> Typed:
    if at.kind in _ARITHMETIC:
        return arithmetic(_ARITHMETIC[at.kind], at, left, right)
    if at.kind == "||":
        kind = string_kind(left, right)
        operands = convert(left, kind, at), convert(right, kind, at)
        return Typed(["concatenate", *operands], Type(kind, STAR))
    if at.kind not in ("&", "|"):
        return _comparison(_SYNONYMS.get(at.kind, at.kind), at, left, right)
    if left.type.is_truth and right.type.is_truth:
        operands = convert(left, "truth", at), convert(right, "truth", at)
        return Typed(["and" if at.kind == "&" else "or", *operands], TRUTH)
    table = "0001" if at.kind == "&" else "0111"
    return Typed(["bit_table", convert(left, "bit", at), convert(right, "bit", at), table], BITS)


def arithmetic(name: str, at: Token, left: Typed, right: Typed) -> Typed:
    """`/` gives floating point, where PL/I gave a fixed number with a fraction."""
    left, right = types.arithmetic(left, at), types.arithmetic(right, at)
    if name == "divide" or FLOAT in (left.type, right.type) or _is_reciprocal(name, right):
        return Typed(
            [f"float_{name}", convert(left, "float", at), convert(right, "float", at)], FLOAT
        )
    if left.type.kind == right.type.kind == "decimal":
        kind, most, one, other = "decimal", MOST_DIGITS, left.type.size, right.type.size
    else:
        kind, most = "fixed", MOST_BITS
        one, other = types.binary_precision(left.type), types.binary_precision(right.type)
    precision = {"multiply": one + other + 1, "power": most, "mod": other}.get(name)
    precision = precision or max(one, other) + (name in ("add", "subtract"))
    return Typed([name, left.code, right.code], Type(kind, min(precision, most)))


def string_kind(*operands: Typed) -> str:
    return "bit" if all(each.type.kind in _BIT_KINDS for each in operands) else "char"


def _is_reciprocal(name: str, exponent: Typed) -> bool:
    return name == "power" and isinstance(exponent.code, int) and exponent.code < 0


def _comparison(name: str, at: Token, left: Typed, right: Typed) -> Typed:
    kinds = {left.type.kind, right.type.kind}
    if kinds & _ADDRESSES:
        if len(kinds) > 1 or name not in ("=", "^="):
            what = f"{types.noun(left.type)} with {types.noun(right.type)}"
            raise CompileError(at, f"{at.text} cannot compare {what}.")
        return Typed([name, left.code, right.code], TRUTH)
    if kinds <= {"char", *_BIT_KINDS}:
        kind = string_kind(left, right)
        operands = convert(left, kind, at), convert(right, kind, at)
        return Typed([name, ["compare", *operands, "0" if kind == "bit" else " "], 0], TRUTH)
    kind = "float" if "float" in kinds else "fixed"
    return Typed([name, convert(left, kind, at), convert(right, kind, at)], TRUTH)

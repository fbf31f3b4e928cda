"""The types of expressions as the compiler knows them, and the conversions between them."""

import math
import operator
from typing import NamedTuple

from simulator.pl1.diagnostics import CompileError, Token
from simulator.pl1.object_format import Code
from simulator.pl1.runtime.scalars import INTEGERS, MOST_BITS, STAR, STRINGS, WORD, Scalar


class Descriptor(NamedTuple):
    """What a caller knows of a parameter."""

    type: "Type | None"
    """None for a structure."""
    rank: int = 0


class Calling(NamedTuple):
    """What a caller knows of an entry."""

    parameters: list[Descriptor | None] | None = None
    """None if it takes any arguments; None for a parameter that takes any argument."""
    returns: "Type | None" = None


class Type(NamedTuple):
    kind: str
    """That of a `Scalar`, or `truth`: a `bit (1)` held as the result of a comparison."""
    size: int = 0
    """`STAR` for a string whose length is known only when the program runs."""
    varying: bool = False
    calling: Calling = Calling()

    @property
    def scalar(self) -> Scalar:
        return Scalar(self.kind, self.size, self.varying)

    @property
    def code(self) -> Code:
        return [self.kind, self.size, self.varying]

    @property
    def is_truth(self) -> bool:
        return self.kind == "truth" or self.scalar == ("bit", 1, False)


class Typed(NamedTuple):
    code: Code
    type: Type


INDEX = Type("fixed", 24)
FLOAT = Type("float")
CHARACTERS = Type("char", STAR)
BITS = Type("bit", STAR)
TRUTH = Type("truth", 1)
POINTER = Type("pointer")

_BITS_TO_A_DIGIT = 3.32
_NOUNS = {
    "char": "a character string",
    "entry": "an entry",
    "label": "a label",
    "pointer": "a pointer",
    **dict.fromkeys(("bit", "truth"), "a bit string"),
    **dict.fromkeys((*INTEGERS, "float"), "a number"),
}


def noun(type: Type) -> str:
    return _NOUNS[type.kind]


def binary_precision(type: Type) -> int:
    if type.kind == "decimal":
        return min(math.ceil(type.size * _BITS_TO_A_DIGIT) + 1, MOST_BITS)
    return type.size


def convert(value: Typed, kind: str, at: Token) -> Code:
    """Convert as assignment does, short of fitting the result to a length or a precision."""
    code, type = value
    source, target = ("fixed" if each in INTEGERS else each for each in (type.kind, kind))
    if source == target or (source, target) == ("bit", "char"):
        return code
    if {source, target} & {"pointer", "entry", "label"}:
        wanted = noun(Type(kind))
        raise CompileError(at, f"This is {noun(type)}, and cannot be converted to {wanted}.")
    if source == "truth":
        return convert(Typed(["truth_to_bit", code], Type("bit", 1)), kind, at)
    if target == "truth":
        return ["bit_to_truth", convert(value, "bit", at)]
    if {source, target} == {"bit", "float"}:
        return convert(Typed(convert(value, "fixed", at), Type("fixed", MOST_BITS)), kind, at)
    if (source, target) == ("fixed", "char"):
        binary = type.kind == "fixed"
        digits = math.ceil(type.size / _BITS_TO_A_DIGIT) + 1 if binary else type.size
        return ["fixed_to_char", code, digits + 3]
    if (source, target) == ("fixed", "bit"):
        return ["fixed_to_bit", code, binary_precision(type) - (type.kind == "decimal")]
    match code:
        case ["float_divide", ["fixed_to_float", left], ["fixed_to_float", right]] if (
            target == "fixed"
        ):
            return ["divide", left, right]  # Floating point would lose digits of a long quotient.
    return [f"{source}_to_{target}", code]


def arithmetic(value: Typed, at: Token) -> Typed:
    """A string that is used as a number is an integer, as in PL/I."""
    if value.type.kind in (*INTEGERS, "float"):
        return value
    return Typed(convert(value, "fixed", at), Type("fixed", MOST_BITS))


def stored(value: Typed) -> Typed:
    """The value with a type that a variable could have."""
    is_truth = value.type.kind == "truth"
    return Typed(["truth_to_bit", value.code], Type("bit", 1)) if is_truth else value


def exported(value: Typed) -> Code:
    code, type = stored(value)
    return ["export", type.code, code]


# Addresses are worked out now, as far as they can be.

_FOLDED = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul}
_LARGEST_FOLDED = 2**62


def folded(name: str, left: Code, right: Code) -> Code:
    if type(left) is type(right) is int and abs(_FOLDED[name](left, right)) < _LARGEST_FOLDED:
        return _FOLDED[name](left, right)
    neutral = int(name == "multiply")
    if right == neutral:
        return left
    return right if left == neutral and name != "subtract" else [name, left, right]


def count_between(low: Code, high: Code) -> Code:
    count = folded("subtract", high, folded("subtract", low, 1))
    return max(count, 0) if type(count) is int else ["greatest", count, 0]


def width(type: Type, length: Code) -> Code:
    """As `Scalar.width`, for a string whose length may be an expression."""
    if type.kind not in STRINGS or type.size != STAR:
        return type.scalar.width
    characters = length if type.kind == "char" else ["divide", ["add", length, 8], 9]
    return folded("add", characters, WORD * type.varying)

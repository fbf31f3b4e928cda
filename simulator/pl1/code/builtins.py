"""The builtin functions: for each, how its arguments are converted and what it gives."""

from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from simulator.pl1.code import operators, references, types
from simulator.pl1.code.types import BITS, CHARACTERS, FLOAT, INDEX, POINTER, Type, Typed, convert
from simulator.pl1.diagnostics import CompileError, Token, unsupported
from simulator.pl1.object_format import Code
from simulator.pl1.runtime.operations import MATHEMATICS
from simulator.pl1.runtime.scalars import INTEGERS, MOST_BITS, MOST_DIGITS, STAR, STRINGS, WORD
from simulator.pl1.syntax import tree

if TYPE_CHECKING:
    from simulator.pl1.code.expressions import Expressions

_ASCII = "".join(map(chr, range(128)))
_ANY_NUMBER = 1_000


class Call(NamedTuple):
    """One use of a builtin."""

    compiler: "Expressions"
    at: Token
    name: str
    arguments: list[tree.Expression]

    def value(self, n: int) -> Typed:
        return self.compiler.value(self.arguments[n])

    def as_kind(self, kind: str, n: int) -> Code:
        return self.compiler.as_kind(kind, self.arguments[n])

    def variable(self) -> references.Variable:
        return self.compiler.required_variable(self.arguments[0])

    def constant(self, n: int, least: int, most: int) -> int:
        code = self.as_kind("fixed", n)
        if type(code) is not int or not least <= code <= most:
            wanted = f"a constant from {least} to {most}"
            raise CompileError(
                self.arguments[n].at, f"This argument of {self.name} must be {wanted}."
            )
        return code

    def refuse_scale(self, n: int) -> None:
        if len(self.arguments) > n and self.as_kind("fixed", n) != 0:
            raise unsupported(self.arguments[n].at, "A fixed number with a scale factor")


class Builtin(NamedTuple):
    least: int
    most: int
    compile: Callable[[Call], Typed]


def is_builtin(name: str) -> bool:
    return name in BUILTINS or name in _OUTSIDE


def compile_call(compiler: "Expressions", reference: tree.Reference) -> Typed:
    call = checked_call(compiler, reference)
    return BUILTINS[call.name].compile(call)


def checked_call(compiler: "Expressions", reference: tree.Reference) -> Call:
    at, name, arguments = reference.at, reference.names[0], (reference.lists or [[]])[0]
    if name not in BUILTINS:
        raise unsupported(at, f"The builtin {name}")
    least, most, _ = BUILTINS[name]
    if not least <= len(arguments) <= most or len(reference.lists) > 1 or reference.locator:
        count = least if least == most else f"{least} or more" if most > 9 else f"{least} to {most}"
        raise CompileError(at, f"{name} takes {count} argument{'s' * (most != 1)}.")
    return Call(compiler, at, name, arguments)


def substring_place(call: Call, string: references.Variable) -> tuple[Code, str]:
    """What `substr` names in a variable, and its kind."""
    place, type = string.place(), string.symbol.type
    if type is None or type.kind not in STRINGS:
        raise CompileError(string.at, f"{string.symbol.name} is not a string.")
    count = call.as_kind("fixed", 2) if len(call.arguments) > 2 else None
    return ["part", place, call.as_kind("fixed", 1), count], type.kind


def _plain(operation: str, kinds: str, result: Type | None, default: Code = None) -> Builtin:
    """An operation as it stands. A `string` is of bits if all are, and so is a result of None."""
    wanted = kinds.split()

    def compile(call: Call) -> Typed:
        given = [call.value(n) for n in range(len(call.arguments))]
        pairs = list(zip(given, wanted, strict=False))
        string = operators.string_kind(*(value for value, kind in pairs if kind == "string"))
        codes = [convert(v, string if kind == "string" else kind, call.at) for v, kind in pairs]
        codes += [default] * (len(wanted) - len(given))
        return Typed([operation, *codes], result or Type(string, STAR))

    return Builtin(len(wanted) - (default is not None), len(wanted), compile)


# Strings


def _substr(call: Call) -> Typed:
    string = call.value(0)
    kind, start = operators.string_kind(string), call.as_kind("fixed", 1)
    code = convert(string, kind, call.at)
    count = call.as_kind("fixed", 2) if len(call.arguments) > 2 else None
    type = Type(kind, 1 if count == 1 else STAR)
    match code:
        case ["load", ["at", *_] as place]:  # Only the part is read, however long the whole.
            return Typed(["load", ["part", place, start, count]], type)
    return Typed(["rest", code, start] if count is None else ["substr", code, start, count], type)


def _length(call: Call) -> Typed:
    variable = call.compiler.variable(call.arguments[0])
    type = variable and variable.is_scalar and variable.symbol.type
    if (
        variable
        and type
        and type.kind in STRINGS
        and (call.name == "maxlength" or not type.varying)
    ):
        return Typed(variable.symbol.length, INDEX)
    value = variable.value() if variable else call.value(0)
    return Typed(["length", convert(value, "char", call.at)], INDEX)


def _to_string(call: Call) -> Typed:
    kind, filler = ("bit", "0") if call.name == "bit" else ("char", " ")
    code = call.as_kind(kind, 0)
    if len(call.arguments) > 1:
        code = ["pad", code, call.as_kind("fixed", 1), filler]
    return Typed(code, Type(kind, STAR))


def _unspec(call: Call) -> Typed:
    code, type = types.stored(call.value(0))
    if type.kind in STRINGS and not type.varying:
        return Typed(["unspec", code] if type.kind == "char" else code, BITS)
    if type.kind != "fixed" or type.scalar.width != WORD:
        raise unsupported(call.at, "unspec of anything but a one-word integer or a plain string")
    return Typed(["fixed_to_bit", ["mod", code, 2**36], 36], Type("bit", 36))


# Numbers


def _to_number(call: Call) -> Typed:
    """fixed, binary and decimal."""
    call.refuse_scale(2)
    value = call.value(0)
    if value.type == FLOAT and call.name != "fixed":
        return value
    is_decimal = call.name.startswith("dec") or (call.name, value.type.kind) == ("fixed", "decimal")
    kind, most = ("decimal", MOST_DIGITS) if is_decimal else ("fixed", MOST_BITS)
    precision = value.type.size if value.type.kind == kind else most
    if len(call.arguments) > 1:
        precision = call.constant(1, 1, most)
    return Typed(convert(value, kind, call.at), Type(kind, precision))


def _divide(call: Call) -> Typed:
    call.refuse_scale(3)
    code, type = operators.arithmetic("mod", call.at, call.value(0), call.value(1))
    if type == FLOAT:
        return Typed(["float_divide", *code[1:]], FLOAT)
    if len(call.arguments) > 2:
        type = type._replace(size=call.constant(2, 1, MOST_BITS))
    return Typed(["divide", *code[1:]], type)


def _reduced(operation: str) -> Callable[[Call], Typed]:
    def compile(call: Call) -> Typed:
        values = [call.value(n) for n in range(len(call.arguments))]
        return reduce(lambda a, b: operators.arithmetic(operation, call.at, a, b), values)

    return compile


def _abs(call: Call) -> Typed:
    code, type = types.arithmetic(call.value(0), call.at)
    return Typed(["float_magnitude" if type == FLOAT else "magnitude", code], type)


def _mathematical(call: Call) -> Typed:
    value = call.value(0)
    if value.type.kind in INTEGERS and call.name in ("floor", "ceil", "trunc"):
        return value
    return Typed(["mathematical", call.name, convert(value, "float", call.at)], FLOAT)


def _convert(call: Call) -> Typed:
    type = call.variable().value().type
    code = call.as_kind(type.kind, 1)
    return Typed(["fit", type.code, code], type)


# Arrays and addresses


def _bound(call: Call) -> Typed:
    bounds = _bounds_of(call)
    low, high = bounds[call.constant(1, 1, len(bounds)) - 1 if len(call.arguments) > 1 else 0]
    code = {"lbound": low, "hbound": high}.get(call.name, types.count_between(low, high))
    return Typed(code, INDEX)


def _bounds_of(call: Call) -> list[tuple[Code, Code]]:
    array = call.arguments[0]
    if isinstance(array, tree.Reference) and not array.lists:
        labels = [number for number in call.compiler.symbol(array).targets if number is not None]
        if labels:
            return [(min(labels), max(labels))]
    variable = call.variable()
    if not variable.open_bounds:
        raise CompileError(variable.at, f"{variable.symbol.name} is not an array.")
    return variable.open_bounds


def _addr(call: Call) -> Typed:
    (argument,) = call.arguments
    if isinstance(argument, tree.Reference) and is_substr(call.compiler, argument):
        inner = checked_call(call.compiler, argument)
        return Typed(["address", substring_place(inner, inner.variable())[0]], POINTER)
    return Typed(call.variable().address(), POINTER)


def is_substr(compiler: "Expressions", reference: tree.Reference) -> bool:
    return reference.names == ["substr"] and compiler.symbol(reference).role == "builtin"


def _size(call: Call) -> Typed:
    size = references.size_of(call.variable().symbol)
    return Typed(["divide", ["add", size, WORD - 1], WORD], INDEX)


def _word_number(call: Call) -> Code:
    return ["divide", ["offset", call.as_kind("pointer", 0)], WORD]


def _half_word(number: Code) -> Typed:
    return Typed(["fixed_to_bit", number, 18], Type("bit", 18))


def _by_words(operation: str) -> Builtin:
    def compile(call: Call) -> Typed:
        distance = ["multiply", call.as_kind("fixed", 1), WORD]
        return Typed([operation, call.as_kind("pointer", 0), distance], POINTER)

    return Builtin(2, 2, compile)


BUILTINS = {
    "substr": Builtin(2, 3, _substr),
    **dict.fromkeys(("length", "maxlength"), Builtin(1, 1, _length)),
    "index": _plain("index", "string string", INDEX),
    "verify": _plain("verify", "char char", INDEX),
    "search": _plain("search", "char char", INDEX),
    "ltrim": _plain("ltrim", "char char", CHARACTERS, default=" "),
    "rtrim": _plain("rtrim", "char char", CHARACTERS, default=" "),
    "before": _plain("before", "string string", None),
    "after": _plain("after", "string string", None),
    "copy": _plain("copy", "string fixed", None),
    "reverse": _plain("reverse", "string", None),
    "translate": _plain("translate", "char char char", CHARACTERS, default=_ASCII),
    "rank": _plain("rank", "char", Type("fixed", 9)),
    "byte": _plain("byte", "fixed", Type("char", 1)),
    "bool": _plain("bit_table", "bit bit bit", BITS),
    "collate": Builtin(0, 0, lambda _: Typed(_ASCII, Type("char", len(_ASCII)))),
    "unspec": Builtin(1, 1, _unspec),
    **dict.fromkeys(("char", "character", "bit"), Builtin(1, 2, _to_string)),
    **dict.fromkeys(("fixed", "binary", "bin", "decimal", "dec"), Builtin(1, 3, _to_number)),
    "float": Builtin(1, 2, lambda call: Typed(call.as_kind("float", 0), FLOAT)),
    "convert": Builtin(2, 2, _convert),
    "mod": Builtin(2, 2, _reduced("mod")),
    "min": Builtin(2, _ANY_NUMBER, _reduced("least")),
    "max": Builtin(2, _ANY_NUMBER, _reduced("greatest")),
    "divide": Builtin(2, 4, _divide),
    "abs": Builtin(1, 1, _abs),
    "sign": _plain("sign", "float", Type("fixed", 17)),
    **dict.fromkeys(MATHEMATICS, Builtin(1, 1, _mathematical)),
    **dict.fromkeys(("hbound", "lbound", "dim", "dimension"), Builtin(1, 2, _bound)),
    **dict.fromkeys(("size", "currentsize"), Builtin(1, 1, _size)),
    "null": _plain("null", "", POINTER),
    "addr": Builtin(1, 1, _addr),
    **dict.fromkeys(("addrel", "addwordno"), _by_words("add_offset")),
    **dict.fromkeys(("ptr", "pointer", "setwordno"), _by_words("set_offset")),
    "addcharno": _plain("add_offset", "pointer fixed", POINTER),
    "setcharno": _plain("set_offset", "pointer fixed", POINTER),
    "charno": _plain("offset", "pointer", Type("fixed", 21)),
    "segno": _plain("segment_number", "pointer", Type("fixed", 18)),
    "baseptr": _plain("base_pointer", "fixed", POINTER),
    "wordno": Builtin(1, 1, lambda call: Typed(_word_number(call), Type("fixed", 18))),
    "rel": Builtin(1, 1, lambda call: _half_word(_word_number(call))),
    "baseno": Builtin(
        1, 1, lambda call: _half_word(["segment_number", call.as_kind("pointer", 0)])
    ),
    "low": Builtin(1, 1, lambda call: Typed(["copy", "\0", call.as_kind("fixed", 0)], CHARACTERS)),
    "high": Builtin(
        1, 1, lambda call: Typed(["copy", "\x7f", call.as_kind("fixed", 0)], CHARACTERS)
    ),
    "clock": Builtin(0, 0, lambda _: Typed(["clock"], Type("fixed", MOST_BITS))),
}

_OUTSIDE = {
    *("string", "bitno", "addbitno", "offset", "empty", "allocation"),
    *("codeptr", "environmentptr", "stackbaseptr", "stackframeptr", "stac", "stacq", "nullo"),
    *("vclock", "date", "time", "lineno", "pageno", "valid", "decat", "atand"),
    *("add", "subtract", "multiply", "round", "precision", "prec", "sum", "prod", "dot"),
    *("complex", "real", "imag", "conjg", "collate9", "high9", "sinh", "cosh", "tanh", "erf"),
    *("onchar", "oncode", "onfield", "onfile", "onkey", "onloc", "onsource"),
}

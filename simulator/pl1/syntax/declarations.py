"""The parser's rules for declarations."""

from collections.abc import Callable
from typing import Any

from simulator.pl1.diagnostics import CompileError, Token, unsupported
from simulator.pl1.syntax.expressions import ExpressionParser
from simulator.pl1.syntax.tree import STAR, Declared, Extent, Initial

_ABBREVIATIONS = {
    "auto": "automatic",
    "bin": "binary",
    "char": "character",
    "cond": "condition",
    "cplx": "complex",
    "ctl": "controlled",
    "dec": "decimal",
    "def": "defined",
    "dim": "dimension",
    "env": "environment",
    "ext": "external",
    "init": "initial",
    "int": "internal",
    "parm": "parameter",
    "pic": "picture",
    "pos": "position",
    "prec": "precision",
    "ptr": "pointer",
    "unal": "unaligned",
    "uns": "unsigned",
    "var": "varying",
}
_ARITHMETIC = {"fixed", "float", "binary", "decimal", "real", "precision"}
_PLAIN = {
    *("automatic", "static", "internal", "external", "parameter", "constant", "variable"),
    *("pointer", "label", "varying", "builtin", "condition", "file"),
}
_IGNORED = {
    *("aligned", "unaligned", "signed", "unsigned", "nonvarying", "structure", "member", "local"),
    *("reducible", "irreducible", "stream", "print", "input", "output"),
}
_OUTSIDE = {
    *("complex", "controlled", "defined", "position", "picture", "area", "offset", "generic"),
    *("format", "environment", "record", "keyed", "sequential", "direct", "update"),
}
_OPTIONS = {"constant", "variable", "main", "support", "separate_static", "non_quick"}


class DeclarationParser(ExpressionParser):
    def declaration(self) -> list[Declared]:
        """declaration ::= item {"," item}"""
        return [each for item in self.listed(self._item) for each in item]

    def descriptors(self) -> list[Declared]:
        """descriptors ::= "(" [descriptor {"," descriptor}] ")" """
        return self.enclosed_list(self._descriptor)

    def options(self) -> list[str]:
        options = self.enclosed_list(self.name)
        for option in options:
            if option.text not in _OPTIONS:
                raise unsupported(option, f"options ({option.text})")
        return [option.text for option in options]

    def _item(self) -> list[Declared]:
        """item ::= [level] (name | "(" declaration ")") attributes"""
        level = self.integer() if self.token.kind == "number" else None
        if self.token.kind == "(":
            items = self.enclosed(self.declaration)
        else:
            name = self.name("a name to declare")
            items = [Declared(name, name.text)]
        attributes = self._attributes()
        for item in items:
            item.level = item.level or level
            for keyword, operand in attributes.items():
                _add(item.attributes, item.at, keyword, operand)
        return items

    def _descriptor(self) -> Declared:
        """descriptor ::= "*" | [level] attributes"""
        at = self.token
        if self.take("*"):
            return Declared(at, "")
        level = self.integer() if at.kind == "number" else None
        return Declared(at, "", level, self._attributes())

    def _attributes(self) -> dict[str, Any]:
        """attributes ::= [bounds] {keyword ["(" ... ")"]}"""
        attributes: dict[str, Any] = {}
        if self.token.kind == "(":
            attributes["dimension"] = self._bounds()
        operands: dict[str, Callable[[], Any]] = {
            "character": lambda: self.enclosed(self._extent),
            "bit": lambda: self.enclosed(self._extent),
            "dimension": self._bounds,
            "based": lambda: self.enclosed(self.reference),
            "initial": lambda: self.enclosed(lambda: self.listed(self._initial)),
            "entry": self.descriptors,
            "returns": self.descriptors,
            "options": self.options,
        }
        while self.token.kind == "name":
            at = self.advance()
            keyword, has_operand = _ABBREVIATIONS.get(at.text, at.text), self.token.kind == "("
            if keyword in operands:
                needed = has_operand or keyword not in ("character", "bit", "based", "entry")
                _add(attributes, at, keyword, operands[keyword]() if needed else None)
            elif keyword in _ARITHMETIC:
                if has_operand:
                    _add(attributes, at, "precision", self._precision())
                attributes.setdefault(keyword, None)
            elif keyword == "like":
                _add(attributes, at, keyword, self.reference())
            elif keyword in _PLAIN:
                attributes[keyword] = None
            elif keyword in _OUTSIDE:
                raise unsupported(at, f"The attribute {keyword}")
            elif keyword not in _IGNORED:
                raise CompileError(
                    at, f"{at} is not an attribute. Is a comma or semicolon missing?"
                )
        return attributes

    def _precision(self) -> int:
        at = self.token
        precision, *scale = self.enclosed(lambda: self.listed(self.integer))
        if any(scale):
            raise unsupported(at, "A fixed number with a scale factor")
        return precision

    def _bounds(self) -> list[list[Extent]]:
        """bounds ::= "(" [extent ":"] extent {"," [extent ":"] extent} ")" """

        def pair() -> list[Extent]:
            first = self._extent()
            return [first, self._extent()] if self.take(":") else [first]

        return self.enclosed(lambda: self.listed(pair))

    def _extent(self) -> Extent:
        extent = STAR if self.take("*") else self.expression()
        if self.token.text == "refer":
            raise unsupported(self.token, "refer")
        return extent

    def _initial(self) -> Initial:
        """initial ::= ["(" extent ")"] expression"""
        if self.token.kind == "*":
            raise unsupported(self.token, "Skipping an initial value")
        if self.token.kind != "(" or self.at_repeated_string():
            return Initial(None, self.expression())
        start = self.position
        factor = self.enclosed(self._extent)
        if self.token.kind in ("name", "number", "string", "(", "-", "+", "^"):
            try:
                return Initial(factor, self.expression())
            except CompileError:
                if self.token.kind == ",":
                    raise unsupported(self.token, "A repeated list of initial values") from None
                raise
        self.position, self.token = start, self.tokens[start]
        return Initial(None, self.expression())


def _add(attributes: dict[str, Any], at: Token, keyword: str, operand: Any) -> None:
    if operand is None:
        attributes.setdefault(keyword, None)
    elif attributes.get(keyword) in (None, operand) or (keyword == "entry" and not operand):
        attributes[keyword] = attributes.get(keyword) or operand
    else:
        raise CompileError(at, f"The {keyword} attribute is given twice.")

"""Compiles the iterations of a `do` statement.

        control = first; keep `to` and `by`
    test:
        unless within the limit and `while` holds, go to done
    body:
        ...
        control = the next value; go to test
    done:

With a list of iterations there is still one body, and a counter says which
iteration to go on with after it.
"""

from collections.abc import Callable

from simulator.pl1.code import operators, types
from simulator.pl1.code.emitter import Target
from simulator.pl1.code.expressions import Expressions
from simulator.pl1.code.references import Variable
from simulator.pl1.code.types import Type, Typed
from simulator.pl1.object_format import Code
from simulator.pl1.runtime.scalars import INTEGERS
from simulator.pl1.syntax import tree


def open_loop(compiler: Expressions, statement: tree.Do) -> Callable[[], None]:
    """Emit what comes before the body, and give the function that emits what comes after."""
    emitter, body = compiler.emitter, Target()
    control = compiler.target(statement.control) if statement.control else None
    iterations = [_Iteration(compiler, control, each, body) for each in statement.iterations]
    if len(iterations) == 1:
        iterations[0].open()
        emitter.mark(body)
        return iterations[0].close
    which, end, resumptions = emitter.temporary(), Target(), []
    for number, iteration in enumerate(iterations):
        emitter.emit(["set", which, number])
        iteration.open()
        emitter.emit(body.in_code("jump"))
        resumptions.append(Target())
        emitter.mark(resumptions[-1])
        iteration.close(counts=False)
    emitter.emit(end.in_code("jump"))
    emitter.mark(body)

    def close() -> None:
        for number, resumption in enumerate(resumptions):
            other = Target()
            emitter.emit(other.in_code("unless", ["=", ["load", which], number]))
            emitter.emit(resumption.in_code("jump"))
            emitter.mark(other)
        emitter.mark(end)

    return close


class _Iteration:
    def __init__(
        self, compiler: Expressions, control: Variable | None, node: tree.Iteration, body: Target
    ) -> None:
        self._compiler, self._emitter = compiler, compiler.emitter
        self._control, self._node = control, node
        self._test, self._body, self._done = Target(), body, Target()
        self._next: Code = None
        """The instruction that gives the control variable its next value."""
        self._count: Code = None
        """The operands of the one instruction that ends a plain counting loop."""

    def open(self) -> None:
        clauses, tests = self._node.clauses, []
        if self._control and self._node.first:
            tests = self._begin(self._control, self._node.first)
        if "while" in clauses:
            tests.append(self._compiler.as_kind("truth", clauses["while"]))
            self._count = None
        self._emitter.mark(self._test)
        for test in tests:
            self._emitter.emit(self._done.in_code("unless", test))

    def close(self, counts: bool = True) -> None:
        if self._count and counts:
            self._emitter.emit(self._body.in_code("count", *self._count))
        elif self._next or not self._control:
            if self._next:
                self._emitter.emit(self._next)
            self._emitter.emit(self._test.in_code("jump"))
        self._emitter.mark(self._done)

    def _begin(self, control: Variable, first: tree.Expression) -> list[Code]:
        """Emit the first assignment, and give the test of the limit if there is one."""
        compiler, clauses, at = self._compiler, self._node.clauses, first.at
        current = control.value()
        limit = self._kept(clauses["to"]) if "to" in clauses else None
        step = self._kept(clauses["by"]) if "by" in clauses else Typed(1, Type("fixed", 1))
        compiler.store(control, compiler.value(first), at)
        if clauses.keys() & {"to", "by", "repeat"}:
            repeat = clauses.get("repeat")
            new = (
                compiler.value(repeat) if repeat else operators.arithmetic("add", at, current, step)
            )
            self._next = ["set", control.place(), types.convert(new, current.type.kind, at)]
        if limit is None:
            return []

        def compare(name: str, left: Typed, right: Typed) -> Code:
            return operators.infix(at._replace(kind=name, text=name), left, right).code

        rising, falling = compare("<=", current, limit), compare(">=", current, limit)
        if isinstance(step.code, list):
            zero = Typed(0, Type("fixed", 1))
            up, down = compare(">=", step, zero), compare("<", step, zero)
            return [["or", ["and", up, rising], ["and", down, falling]]]
        if step.code > 0 and all(each.type.kind in INTEGERS for each in (current, step, limit)):
            self._count = [control.place(), step.code, limit.code]
        return [rising if step.code >= 0 else falling]

    def _kept(self, expression: tree.Expression) -> Typed:
        """`to` and `by` are worked out once, before the first turn."""
        code, type = types.arithmetic(self._compiler.value(expression), expression.at)
        if not isinstance(code, list):
            return Typed(code, type)
        kept = self._emitter.temporary("float" if type == types.FLOAT else "fixed")
        self._emitter.emit(["set", kept, code])
        return Typed(["load", kept], type)

"""The closures that make calls: of an internal procedure, through a link, and of an entry value."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from simulator.pl1.runtime import blocks, calls
from simulator.pl1.runtime.blocks import CONTEXT, PARENT, START, Activation, Context
from simulator.pl1.runtime.faults import Fault
from simulator.pl1.runtime.places import Closure


class CallSite(NamedTuple):
    arguments: list[Closure]
    dummies: list[int]
    """Which arguments are made for the call, and end with it."""
    as_function: bool

    def internal(self, entry: blocks.Entry, parent: Closure | None) -> Closure:
        """With no `parent`, the callee is written in the caller. This is the hottest path."""
        block, name, as_function = entry.block, entry.names[0], self.as_function
        passing = list(zip(entry.parameters, self.arguments, strict=True))
        dummies, start = [entry.parameters[n] for n in self.dummies], entry.start

        def call(caller: Activation) -> Any:
            activation = block.blank.copy()
            activation[PARENT] = parent(caller) if parent else caller
            activation[CONTEXT] = context = caller[CONTEXT]
            activation[START] = start
            for index, argument in passing:
                activation[index] = argument(caller)
            seam = context.seam
            seam.countdown -= 1
            if seam.countdown <= 0:
                context.process.safe_point()
            if block.formula:
                frame = context.stack.frame
                callers_line, frame.source_line = frame.source_line, block.lines[0]
                if context.listeners:
                    blocks.tell_of_line(context, block, 0)
                result = block.formula(activation)
                frame.source_line = callers_line
            else:
                if block.variables:
                    blocks.make_variables(block, activation)
                result = (
                    blocks.run(block, activation) if block.quick else _framed(entry, activation)
                )
                if result is None and as_function:
                    raise _no_value(name)
            if dummies and context.storage.memory_of:
                for index in dummies:
                    context.storage.forget(activation[index])
            return result

        return call

    def linked(self, link: str) -> Closure:
        def call(context: Context, _: object, given: list[Any]) -> Any:
            target = context.section.links.get(link)
            if target is None or context.listeners:
                target = context.stack.snap(link)
            return calls.call_entry_point(context, target, given, self.as_function)

        return self._outside(lambda _: link, call)

    def by_value(self, entry: Closure) -> Closure:
        return self._outside(entry, partial(calls.call_value, as_function=self.as_function))

    def _outside(self, callee_of: Closure, enter: Callable[..., Any]) -> Closure:
        def call(caller: Activation) -> Any:
            context, callee = caller[CONTEXT], callee_of(caller)
            given = [argument(caller) for argument in self.arguments]
            try:
                result = enter(context, callee, given)
            finally:
                if context.storage.memory_of:
                    for n in self.dummies:
                        context.storage.forget(given[n])
            if result is None and self.as_function:
                raise _no_value(str(callee))
            return result

        return call


def _framed(entry: blocks.Entry, activation: Activation) -> Any:
    shown = [activation[index] for index in entry.parameters]
    return blocks.run_in_new_frame(entry.names[0], entry.block, activation, shown)


def _no_value(name: str) -> Fault:
    return Fault("error", f"{name} returned no value.")

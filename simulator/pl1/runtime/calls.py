"""Calls that leave a segment or enter one, and calls through entry variables.

Here the caller and the callee were not compiled together, so arguments are
fitted to parameters as the call is made.
"""

from collections.abc import Sequence
from typing import Any

from simulator.machine.linker import EntryPoint
from simulator.machine.process import Process
from simulator.machine.stack import Frame
from simulator.machine.status import MulticsError, Status
from simulator.machine.values import Pointer, Ref, Value
from simulator.pl1.runtime import blocks
from simulator.pl1.runtime.blocks import CONTEXT, HEADER, Activation, Context, Entry
from simulator.pl1.runtime.faults import Fault
from simulator.pl1.runtime.memory import Temporary
from simulator.pl1.runtime.scalars import EntryValue
from simulator.pl1.runtime.storage import Storage
from simulator.pl1.runtime.variables import Place, aggregate_parameter, scalar_parameter


class Invocation:
    """One call of an external procedure, as `cu_` finds it in the frame."""

    def __init__(self, frame: Frame) -> None:
        self.arguments = frame.arguments
        self.as_function = frame.as_function
        self.callers_ring = (frame.caller or frame).section.ring
        self.copies: dict[int, Place] = {}
        """The arguments that were not PL/I variables, for `cu_$arg_ptr` to point to."""
        self.return_string: Place | None = None
        """Where an active function leaves its value."""
        self.temporaries: list[Temporary] = []


def enter(entry: Entry, process: Process, *arguments: Ref[Value]) -> Value:
    """Be an external entry point. The machine has pushed its frame."""
    frame = process.frame
    invocation = frame.state = Invocation(frame)
    statics = _static_storage(entry, process)
    storage: Storage = statics[CONTEXT].storage
    fitted = _fitted(entry, arguments, statics[CONTEXT], invocation.callers_ring)
    try:
        result = blocks.run(entry.block, blocks.activation_of(entry, statics, fitted))
        if storage.column and not _is_called_from_pl1(frame):
            storage.column = 0
            process.io.print()
        if invocation.return_string and not entry.returns:
            return invocation.return_string.get()
        return _exported(entry, result)
    finally:
        storage.used -= sum(each.charged for each in invocation.temporaries)
        if storage.memory_of:
            made = (own for own, given in zip(fitted, arguments, strict=False) if own is not given)
            for temporary in (*made, *invocation.temporaries):
                storage.forget(temporary)


def call_entry_point(
    context: Context, target: EntryPoint, arguments: Sequence[Any], as_function: bool
) -> Value:
    try:
        return context.stack.enter(target, arguments, as_function)
    except MulticsError as error:
        if isinstance(error, Fault) or error.status is Status.LIMIT:
            raise
        raise Fault("error", f"{target.definition.name}: {error}") from None


def call_value(
    context: Context, value: EntryValue, arguments: Sequence[Any], as_function: bool
) -> Value:
    target, parent = value.target, value.parent
    if value.ring > context.ring:
        refusal = f"Ring {context.ring} may not call an entry value that ring {value.ring} gave it."
        raise Fault("bad_outward_call", refusal)
    if isinstance(target, Pointer):
        entry_point = context.process.linker.entry_at(target)
        return call_entry_point(context, entry_point, arguments, as_function)
    if target is None or parent is None:
        raise Fault("error", "The entry variable has not been set.")
    home: Context = parent[CONTEXT]
    if home.ring != context.ring:
        raise Fault("not_in_call_bracket", f"{value} is internal to ring {home.ring}.")
    external = target.block.depth == 1
    if not external and parent[blocks.START] is None:
        raise Fault("error", f"{value} cannot be called: the block that holds it has ended.")
    if len(arguments) < len(target.parameters):
        count = f"{len(target.parameters)} arguments, not {len(arguments)}"
        raise Fault("error", f"{value} takes {count}.")
    context.process.step()
    if external:
        frame = Frame(value.name, home.section, context.stack.frame, arguments, as_function)
        return context.stack.run(frame, enter, (target, context.process, *arguments), {})
    activation = blocks.activation_of(target, parent, _fitted(target, arguments, home, home.ring))
    return _exported(
        target, blocks.run_in_new_frame(value.name, target.block, activation, arguments)
    )


def _static_storage(entry: Entry, process: Process) -> Activation:
    """The activation of block 0, which the linkage section keeps."""
    section, block = process.frame.section, entry.block.parent
    assert block
    statics: Activation | None = section.statics.get(block)
    if statics is None:
        statics = blocks.activation_of(block.entries[0], [None, Context(process, section)])
        blocks.run(block, statics)
        section.statics[block] = statics
    return statics


def _fitted(entry: Entry, arguments: Sequence[Any], context: Context, ring: int) -> list[Any]:
    fitted: list[Any] = []
    for index, argument in zip(entry.parameters, arguments, strict=False):
        slot = entry.block.slots[index - HEADER]
        if slot.type and slot.is_scalar:
            fitted.append(scalar_parameter(slot.type, argument, ring, ring > context.ring))
        else:
            fitted.append(
                aggregate_parameter(slot.type, slot.rank, argument, context.storage, ring)
            )
    return fitted


def _exported(entry: Entry, result: Any) -> Value:
    if result is None or entry.returns is None:
        return None
    is_mixed = entry.block.result is object
    return entry.returns.export(entry.returns.accept(result) if is_mixed else result)


def _is_called_from_pl1(frame: Frame) -> bool:
    caller = frame.caller
    while caller and not caller.language:
        if isinstance(caller.state, Invocation):
            return True
        caller = caller.caller
    return False

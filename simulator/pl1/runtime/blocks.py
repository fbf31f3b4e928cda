"""Blocks, and running one: a procedure, a `begin` block or an on-unit.

A block is a list of steps. Each is a closure that takes the activation and
gives the number of the next step. An activation is a list, because nothing is
quicker to make or to index: a header, and then a variable for each slot.

As on Multics, an internal block that is not recursive and handles no condition
is *quick*: it runs in its caller's frame.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from simulator.machine.events import SourceLine
from simulator.machine.exits import Logout, NonLocalExit, ReturnToCommandLevel
from simulator.machine.linker import LinkageSection
from simulator.machine.process import Process
from simulator.machine.stack import Frame
from simulator.machine.status import MulticsError, Status
from simulator.pl1.runtime.faults import Fault
from simulator.pl1.runtime.scalars import Scalar
from simulator.pl1.runtime.storage import Storage
from simulator.pl1.runtime.variables import Aggregate, Variable

Activation = list[Any]
PARENT = 0
"""The activation of the block that this one is written in."""
CONTEXT = 1
START = 2
"""The step of the entry that was called, or None once the block has ended."""
RESULT = 3
CHARGED = 4
"""How much of `limits.PL1_STORAGE` to give back."""
HEADER = 5

Step = Callable[[Activation], int]
END = -1

_ONLY_FROM_FORGED_CODE = (TypeError, ValueError, AttributeError, LookupError)


class Context:
    """What the activations of one segment in one ring have in common."""

    def __init__(self, process: Process, section: LinkageSection) -> None:
        self.process = process
        self.section = section
        self.ring = section.ring
        self.stack = process.stack
        self.seam = process.machine.seam
        self.listeners = process.events.listeners
        self.storage = Storage.of(process)


class Slot(NamedTuple):
    role: str
    """variable, parameter, or made: by an instruction, when its size is known."""
    name: str
    type: Scalar | None
    """Of the variable or of its elements. None for a structure."""
    rank: int
    """The number of dimensions."""

    @property
    def is_scalar(self) -> bool:
        return self.type is not None and not self.rank


class Entry(NamedTuple):
    block: "Block"
    names: tuple[str, ...]
    start: int
    parameters: tuple[int, ...]
    """Where in the activation each argument goes."""
    returns: Scalar | None


class Source(NamedTuple):
    path: str
    text: str
    lines: list[str]


class Block:
    def __init__(self, name: str, parent: "Block | None", quick: bool) -> None:
        self.name = name
        self.parent = parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.quick = quick
        self.result: type | None = None
        """The sort of what it returns: `object` if its entries differ in that."""
        self.slots: list[Slot] = []
        self.entries: list[Entry] = []
        self.blank: Activation = []
        """What each activation starts as."""
        self.variables: list[tuple[int, Scalar, Any]] = []
        """The index, type and first value of those that each activation makes anew."""
        self.owned: list[int] = []
        """The indexes of the variables that end with an activation."""
        self.formula: Callable[[Activation], Any] | None = None
        """The expression of a quick function that is one `return`, and needs no steps."""
        self.has_prologue = False
        self.steps: list[Step] = []
        self.lines: list[tuple[str, int]] = []
        self.sources: list[Source] = []
        self.resumes: list[int] = []


class GoTo(NonLocalExit):
    def __init__(self, activation: Activation, at: int) -> None:
        super().__init__()
        self.activation = activation
        self.at = at


def activation_of(entry: Entry, parent: Activation, arguments: Sequence[Any] = ()) -> Activation:
    block = entry.block
    activation = block.blank.copy()
    activation[PARENT] = parent
    activation[CONTEXT] = parent[CONTEXT]
    activation[START] = entry.start
    for index, argument in zip(entry.parameters, arguments, strict=False):
        activation[index] = argument
    make_variables(block, activation)
    return activation


def make_variables(block: Block, activation: Activation) -> None:
    for index, type, value in block.variables:
        activation[index] = Variable(type, value)


def run(block: Block, activation: Activation) -> Any:
    """Run an activation in the frame that is on top of the stack, and give its result."""
    context = activation[CONTEXT]
    frame = context.stack.frame
    callers_line = frame.source_line
    steps, lines, listeners = block.steps, block.lines, context.listeners
    at = 0 if block.has_prologue else activation[START]
    try:
        while True:
            try:
                try:
                    # Python 3.11 specializes a loop only if it has this form.
                    while True:
                        if at < 0:
                            return activation[RESULT]
                        if listeners and frame.source_line != lines[at]:
                            tell_of_line(context, block, at)
                        frame.source_line = lines[at]
                        at = steps[at](activation)
                except (MulticsError, ArithmeticError) as error:
                    _signal(context.process, error)
                    at = block.resumes[at]
                except _ONLY_FROM_FORGED_CODE as error:
                    damage = f"{Status.BAD_SEGMENT.value} {context.section.owner[0]}"
                    raise ReturnToCommandLevel(f"{frame.name}: {damage}") from error
            except GoTo as leaving:
                if leaving.activation is not activation:
                    raise
                at = leaving.at
    except NonLocalExit as leaving:
        # The handler must run now, while the block's storage is still there.
        activation[START] = None
        if frame.handlers and not block.quick and not isinstance(leaving, Logout):
            context.process.conditions.clean_up(frame)
        raise
    finally:
        activation[START] = None
        frame.source_line = callers_line
        if activation[CHARGED] or context.storage.memory_of:
            _release(block, activation)


def run_in_new_frame(name: str, block: Block, activation: Activation, shown: Sequence[Any]) -> Any:
    context: Context = activation[CONTEXT]
    frame = Frame(name, context.section, context.stack.frame, shown)
    return context.stack.run(frame, run, (block, activation), {})


def _release(block: Block, activation: Activation) -> None:
    storage: Storage = activation[CONTEXT].storage
    storage.used -= activation[CHARGED]
    for index in block.owned:
        variable = activation[index]
        is_aggregate = isinstance(variable, Aggregate)
        storage.forget(variable.address(storage, 0).memory if is_aggregate else variable)


def tell_of_line(context: Context, block: Block, at: int) -> None:
    source, (path, line) = block.sources[at], block.lines[at]
    context.process.events.emit(SourceLine("pl1", path, line, source.lines[line - 1], source.text))


def signal(process: Process, name: str, message: str) -> None:
    """Signal a fault. As PL/I has it, one that nothing handles is offered as `error`."""
    handled: set[str] = set()
    frame: Frame | None = process.frame
    while frame and not frame.command_level:
        if frame.handlers:
            handled.update(frame.handlers)
        frame = frame.caller
    is_error = "error" in handled and not handled & {name, "any_other"}
    process.conditions.signal("error" if is_error else name, message)


def _signal(process: Process, error: MulticsError | ArithmeticError) -> None:
    if isinstance(error, Fault):
        signal(process, error.condition, error.detail)
    elif isinstance(error, ZeroDivisionError):
        signal(process, "zerodivide", "Attempt to divide by zero.")
    elif isinstance(error, ArithmeticError):
        signal(process, "overflow", "A floating-point number is too big.")
    elif error.status is Status.LIMIT:
        path, line = process.frame.source_line or ("", 0)
        raise ReturnToCommandLevel(f"{process.frame.name}: {error} (line {line} of {path})")
    else:
        signal(process, "error", str(error))

"""The non-local exits of a script. Each unwinds whatever lies in its way."""

from typing import TYPE_CHECKING

from simulator.machine.exits import NonLocalExit

if TYPE_CHECKING:
    from exec_com.activation import Activation
    from exec_com.invocation import Invocation
    from exec_com.statements import Statement


class Transfer(NonLocalExit):
    """A handler sends the activation that established it to a statement, or to its end."""

    def __init__(self, activation: "Activation", statement: "Statement | None") -> None:
        super().__init__()
        self.activation = activation
        self.statement = statement


class Abort(NonLocalExit):
    """A statement was in error. That ends its script, even from within an input loop."""

    def __init__(self, invocation: "Invocation", message: str) -> None:
        super().__init__(message)
        self.invocation = invocation
        self.message = message


class Detached(NonLocalExit):
    """&detach was met while a command waited for a line, which must now come from elsewhere."""

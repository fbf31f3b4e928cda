"""A simulator of one Multics process.

The names in `__all__` are the public API, and keep working from release to
release. Every module under this package is private. docs/python.md has more.
"""

from typing import TYPE_CHECKING, Any

__all__ = [
    "CommandError",
    "Control",
    "HostError",
    "LoggedOutError",
    "Multics",
    "Ref",
    "Reply",
    "procedure",
]

if TYPE_CHECKING:
    from simulator.api import (
        CommandError,
        Control,
        HostError,
        LoggedOutError,
        Multics,
        Ref,
        Reply,
        procedure,
    )


def __getattr__(name: str) -> Any:
    # The command line starts faster for not importing the API.
    if name in __all__:
        from simulator import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

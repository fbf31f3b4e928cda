"""The options that `boot`, `run` and `ec` share."""

import os
import sys
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, TypeVar

import click

from simulator.machine.access import LOGIN_RINGS, User
from simulator.machine.languages import DEFAULT_LANGUAGE, LANGUAGE_SEGMENTS
from simulator.machine.status import MulticsError

Command = TypeVar("Command", bound=Callable[..., Any])


def default_volume() -> str:
    if sys.platform == "linux":
        data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
        return os.path.join(data, "multics", "volume")
    return os.path.join(click.get_app_dir("multics", roaming=False), "volume")


def _user(_context: click.Context, _option: click.Parameter, text: str) -> User:
    try:
        return User.parse(text)
    except MulticsError as error:
        raise click.BadParameter(error.detail) from None


def _time(_context: click.Context, _option: click.Parameter, text: str | None) -> datetime | None:
    if text is None:
        return None
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        raise click.BadParameter(f"{text} is not an ISO time such as 1968-10-29T14:02.") from None
    if not 1901 <= time.year <= 8999:
        raise click.BadParameter("The year must be from 1901 to 8999.")
    return time if time.tzinfo else time.replace(tzinfo=UTC)


volume_option = click.option(
    "--volume",
    metavar="DIR",
    envvar="MULTICS_VOLUME",
    default=default_volume,
    help="Where the hierarchy is kept; mem:// keeps nothing.  [default: $MULTICS_VOLUME,"
    " or a folder in your data directory]",
)
user_option = click.option(
    "--user",
    metavar="Person.Project",
    default="Guest.Demo",
    show_default=True,
    callback=_user,
    help="Who logs in.",
)
ring_option = click.option(
    "--ring",
    type=click.IntRange(LOGIN_RINGS[0], LOGIN_RINGS[-1]),
    metavar="N",
    default=4,
    show_default=True,
    help="The ring to log in to.",
)

_PROCESS_OPTIONS = [
    volume_option,
    user_option,
    ring_option,
    click.option(
        "--shell",
        type=click.Choice(list(LANGUAGE_SEGMENTS)),
        help=f"The command language.  [default: {DEFAULT_LANGUAGE}]",
    ),
    click.option(
        "--import",
        "imports",
        metavar="SOURCE[=PATH]",
        multiple=True,
        help="First copy a host file, or what a folder, zip or tar holds, into the directory"
        " PATH (default: the home directory).",
    ),
    click.option("--no-start-up", is_flag=True, help="Do not run start_up.ec."),
    click.option(
        "--max-steps",
        type=click.IntRange(1),
        metavar="N",
        help="Stop any typed line that takes more than N steps.",
    ),
    click.option(
        "--clock",
        metavar="ISO-TIME",
        callback=_time,
        help="Use a simulated clock that starts here and follows the step count.",
    ),
]


def process_options(command: Command) -> Command:
    for option in reversed(_PROCESS_OPTIONS):
        command = option(command)
    return command

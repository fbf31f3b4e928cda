"""`multics volume`: moving trees between a volume and the host, and checking a volume."""

import click


@click.group()
def volume() -> None:
    """Import into a volume, export from it, or check it."""

import pytest

from simulator import procedure


@pytest.fixture
def stage(boot):
    """Boot in a language, with stand-ins for the procedures that the documents imagine.

    A stand-in returns the value given for it. One whose value is None prints how it was called.
    """

    def stage(shell, **values):
        multics = boot(shell=shell)
        for name, value in values.items():
            multics.register(procedure(name)(_stand_in(name, value)))
        return multics

    return stage


def _stand_in(name, value):
    def command(process, *arguments: object) -> None:
        process.io.print(f"{name}{list(arguments)}")

    def function(*arguments: object) -> object:
        return value

    return command if value is None else function

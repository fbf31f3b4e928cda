from textwrap import dedent

import pytest


@pytest.fixture
def with_scripts(boot):
    """Boot with scripts, each named by its keyword.

    Unless `version` is 1, each begins with &version 2 and, unless `traced`, &trace off.
    """

    def with_scripts(version=2, files=None, traced=False, **scripts):
        heading = "" if version == 1 else "&version 2\n" if traced else "&version 2\n&trace off\n"
        texts = {
            f"{name}.ec": heading + dedent(text).lstrip("\n") for name, text in scripts.items()
        }
        return boot(shell="mr12", files=texts | (files or {}))

    return with_scripts


@pytest.fixture
def prints(with_scripts):
    """Give what one script prints. It must print no error."""

    def prints(text, arguments="", **options):
        return with_scripts(t=text, **options).output(f"ec t {arguments}")

    return prints


@pytest.fixture
def fails(with_scripts):
    """Give the error messages of one script."""

    def fails(text, arguments="", **options):
        return with_scripts(t=text, **options).errors(f"ec t {arguments}")

    return fails

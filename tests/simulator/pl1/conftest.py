import pytest

IOA = "dcl ioa_ entry options (variable);"


@pytest.fixture
def compiled(boot):
    """Boot a machine, and compile each keyword argument under its name."""

    def compiled(options=None, files=None, **sources):
        named = {f"{name}.pl1": text for name, text in sources.items()}
        multics = boot(files=named | (files or {}), **(options or {}))
        for name in sources:
            multics.output(f"pl1 {name}")
        return multics

    return compiled


@pytest.fixture
def program(compiled):
    """Compile statements as the procedure `t`, with ioa_ declared."""
    return lambda body, **options: compiled(options, t=f"t: proc; {IOA}\n{body}\nend t;")


@pytest.fixture
def diagnostics(boot):
    """Give what the compiler says of a source that is in error."""

    def diagnostics(source, **files):
        multics = boot(files={"t.pl1": source} | {f"{n}.incl.pl1": t for n, t in files.items()})
        errors = multics.errors("pl1 t")
        assert multics.output("exists segment t") == "false"
        return errors

    return diagnostics

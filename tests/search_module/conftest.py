import pytest


@pytest.fixture
def rules(boot):
    """Boot with a rule segment, as a user who may fill the root as the document's examples do."""

    def rules(text, *segments, **more):
        files = {path.rstrip("/"): None if path.endswith("/") else "" for path in segments}
        multics = boot(user="Root.SysAdmin", files={"rules": text, **files, **more})
        multics.where = lambda name, flags="": multics.run(f"where {name} -rules rules {flags}")
        multics.found = lambda name, flags="": multics.output(f"where {name} -rules rules {flags}")
        return multics

    return rules

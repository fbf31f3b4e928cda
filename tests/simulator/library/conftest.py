from datetime import datetime, timedelta, timezone
from functools import partial

import pytest

SATURDAY = datetime(1979, 9, 8, 2, 42, 25, tzinfo=timezone(timedelta(hours=-7), "MST"))


@pytest.fixture
def mr12(boot):
    """Boot to the released command processor, on a simulated clock."""
    return partial(boot, shell="mr12", clock=SATURDAY)


@pytest.fixture
def multics(mr12):
    return mr12()

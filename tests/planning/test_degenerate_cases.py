"""Cases with nothing to choose, under every method."""

import pytest

from tests.cases import DEGENERATE, planned


@pytest.mark.parametrize("method", ["best", "round", "exact"])
@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_cases(name, method):
    application, settings, status = DEGENERATE[name]
    plan = planned(application, method=method, lookahead=True, **settings)
    assert plan.status == status
    if name in ("all weights zero", "step 0"):
        assert plan.mixes == application.previous

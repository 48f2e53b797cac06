"""Looking ahead, and the cost weight."""

from dataclasses import replace

import pytest

from blend.domain.case import Expected
from tests.cases import bales, pile, planned, tiny


def test_looking_ahead_avoids_a_dead_end():
    """All the fine cotton is about to leave, and Rosa can step down only one bale at a time."""
    today = replace(
        tiny("E05F 100, E05M 100", previous="E05F 2, E05M 8"),
        following=Expected({"Rosa": 1}, bales("E05F -100")),
    )
    blind, seeing = (planned(today, max_step=10, lookahead=look) for look in (False, True))
    assert (blind.mixes["Rosa"][pile("E05F")], seeing.mixes["Rosa"][pile("E05F")]) == (3, 1)
    assert [
        planned(plan.next_application.expecting(today.following), max_step=10).status
        for plan in (blind, seeing)
    ] == [
        "breaches",
        "ok",
    ]
    assert "no plan that keeps the next" in str(planned(today, max_step=5, lookahead=True).notices[0])


@pytest.mark.parametrize("method", ["best", "round", "exact"])
def test_the_cost_weight_keeps_the_dearer_cotton(method):
    priced = tiny("E05F 50, E05M 50", prices={pile("E05F"): 1000, pile("E05M"): 800})
    even, cheap = (planned(priced, cost_weight=weight, method=method) for weight in (0, 1))
    assert (even.cost, cheap.cost, cheap.mixes["Rosa"]) == (9000, 8000, bales("E05M 10"))
    assert planned(priced, cost_weight=0.1, method=method).audit.objective == pytest.approx(0.5)

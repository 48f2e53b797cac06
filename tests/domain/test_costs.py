"""What a plan costs."""

import pytest

from blend.domain.plan import Plan
from blend.domain.settings import Settings
from tests.cases import bales, pile, tiny

PRICED = tiny("E05F 30, E05M 10, E05G 60", mixes=2, prices={pile("E05F"): 100, pile("E05M"): 200})


def test_a_pile_with_no_price_counts_at_the_average_bale():
    assert Plan(PRICED, Settings(), {"Rosa": bales("E05M 1, E05G 9")}).cost == 2 * (200 + 9 * 125)


def test_the_cost_weight_runs_from_the_cheapest_pile_to_the_dearest():
    audit = Plan(PRICED, Settings(cost_weight=3), {"Rosa": bales("E05F 5, E05M 1, E05G 4")}).audit
    assert audit.objective - audit.drift == pytest.approx(3 * 2 * (5 * 0 + 1 * 1 + 4 * 0.25))

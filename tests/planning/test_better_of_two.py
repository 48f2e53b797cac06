"""Wherever the planner makes a second attempt, it keeps the better of the two."""

import pytest

from blend.planning.bales import joint
from tests.cases import bales, planned
from tests.listed import blend, broken, listed, names, numbered

pytestmark = pytest.mark.fresh_plans

EVEN = {"max_cv_pct": 2}


@pytest.fixture
def _as_in_a_large_stock(monkeypatch):
    """A small stock is searched bale by bale at the end, which would make up for a wrong choice before."""
    monkeypatch.setattr(joint, "MOST_VARIABLES", 0)


@pytest.mark.usefixtures("_as_in_a_large_stock")
def test_other_piles_are_taken_when_their_bales_keep_a_rule_that_the_first_broke():
    rows = numbered([3.6, 3.8, 4.0, 4.0, 4.1, 4.2])  # with a fine bale, no pair averages over 4.0
    plan = planned(listed(rows, blend(micronaire={"min": 4.1})), method="round", solver="highs")
    assert (plan.mixes["Rosa"], broken(plan)) == (bales("E05M 2"), [])


@pytest.mark.usefixtures("_as_in_a_large_stock")
def test_a_blend_whose_rule_was_broken_gets_the_first_pick_of_the_bales():
    rows = numbered([3.7, 3.9, 3.9, 4.1, 4.2], strength=[28, 32, 26, 32, 30])
    application = listed(rows, blend(strength={"min": 31}), blend("Azul", micronaire=EVEN))
    plan = planned(application, solver="highs")
    assert (names(plan), names(plan, "Azul"), broken(plan)) == ([{"B4", "B5"}], [{"B2", "B3"}], [])


@pytest.mark.usefixtures("_as_in_a_large_stock")
def test_a_blend_that_breaks_its_limit_anyway_leaves_the_bale_that_another_needs():
    rows = numbered([3.6, 3.6, 3.6, 3.7, 3.8], strength=[30, 30, 30, 32, 28])
    application = listed(rows, blend(strength={"min": 31}), blend("Azul", strength={"bale_min": 32}))
    plan = planned(application, solver="highs")
    assert "B4" in names(plan)[0]
    assert broken(plan) == [("Azul", "bale", "strength")]


def test_a_rule_that_can_be_kept_is_not_given_up_for_one_that_cannot():
    rows = numbered([3.9, 3.9, 4.1, 4.3], strength=[28, 28, 30, 28])
    application = listed(rows, blend(strength={"min": 30}, micronaire=EVEN))
    plan = planned(application, method="round", solver="highs")
    assert (names(plan), broken(plan)) == ([{"B1", "B2"}], [("Rosa", "mean", "strength")])

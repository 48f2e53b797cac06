"""Offers against a mill with a bale list, and what mixes and rules cost."""

from dataclasses import replace

import pytest

from blend.domain.bale_list import BaleList, unlisted
from blend.domain.case import Case
from blend.domain.costs import costing
from blend.domain.readings import Target
from blend.domain.settings import Settings
from blend.planning.methods import plan_application
from blend.planning.progress import silent
from blend.studies.offers import Offer, appraise, unusable_bales
from blend.studies.outlook import Prospect, look_out
from tests.cases import pile, tiny
from tests.listed import blend, listed, numbered, row

ROWS = numbered([4.2] * 4, length=[29.0] * 4)
MILL = listed(ROWS, replace(blend(), targets={"length": Target(bale_min=28)}))


def appraised(rows):
    outlook = look_out(Prospect.of(Case((MILL,)), MILL, Settings(), 4))
    return appraise(outlook, [Offer("seller", BaleList(rows))], silent)[0]


def test_a_sellers_bale_numbers_may_be_the_mills():
    appraisal = appraised(ROWS)
    assert (appraisal.without.clear, appraisal.first_trouble, appraisal.applications_gained) == (2, None, 2)
    assert appraisal.means["Rosa", "length"] == (29, 29)


def test_an_offer_by_pile_lacks_the_readings_that_the_targets_need():
    appraisal = appraised([unlisted(ROWS[0].pile, 4, MILL.scheme)])
    assert (appraisal.unusable, appraisal.applications_gained) == ({"missing_reading": 4}, 0)
    assert "readings are not known" in str(appraisal.notes[-1])


def test_each_unusable_bale_is_counted_once():
    rows = [row(4.2, length=27.0, bales=3), row(4.2, bales=2), replace(row(4.2), pile=None), ROWS[0]]
    unusable = unusable_bales(Offer("seller", BaleList(rows)), MILL, Settings())
    assert unusable == {"bale_limit": 3, "missing_reading": 2, "held_out": 1}


def test_cost_per_kg_uses_each_bales_price_and_weight():
    rows = [
        row(4.2, price=2000.0, weight=200.0),
        row(4.2, price=2600.0, weight=240.0),
        row(4.2, price=2000.0),
    ]
    costed = costing(listed(rows, blend()), rows)
    assert (costed.per_kg, costed.unweighed) == (pytest.approx(6600 / 660), 1)


def test_a_tighter_step_costs_the_dearer_bales_that_it_keeps_in_the_mix():
    prices = {pile("E05F"): 300, pile("E05M"): 100}
    today = tiny("E05F 10, E05M 990", previous="E05F 6, E05M 4", prices=prices)
    settings = Settings(max_step=20, steadiness=0)
    trials = {
        step: plan_application(today, replace(settings, max_step=step, cost_weight=1)) for step in (20, 10)
    }
    assert {name: plan.cost for name, plan in trials.items()} == {
        20: 4 * 300 + 6 * 100,
        10: 5 * 300 + 5 * 100,
    }

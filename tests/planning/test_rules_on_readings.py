"""Each rule on readings in a case small enough to solve by hand: where it binds, and where it must break."""

import datetime
from dataclasses import replace
from random import Random

import pytest

from blend.domain.case import Limit
from blend.domain.explain import explain, unapplied
from blend.domain.plan_json import plan_json
from tests.cases import bales, planned, tiny
from tests.listed import blend, broken, listed, names, numbered

FOUR = numbered([4.0, 4.1, 4.2, 4.3], length=[28.0, 30.0, 28.5, 29.5], lot=["A", "B", "B", "A"])
ONE_LOT = numbered([4.0, 4.1, 4.2, 4.3], lot="A")


def fineness(**target):
    return blend(micronaire=target)


@pytest.mark.parametrize(
    ("rows", "ruled", "taken"),
    [
        (FOUR, blend(length={"bale_min": 29.5}), {"B2", "B4"}),
        (FOUR, blend(length={"bale_max": 28.5}), {"B1", "B3"}),
        (FOUR, blend(length={"min": 29.75}), {"B2", "B4"}),
        (FOUR, fineness(max=4.05), {"B1", "B2"}),
        (numbered([3.9, 4.3, 4.0, 4.05]), fineness(max_cv_pct=0.7), {"B3", "B4"}),
        (numbered([3.9, 4.1, 4.1, 4.3], lot=list("AAAB")), blend(max_lot_pct=50), {"B1", "B4"}),
    ],
)
def test_a_rule_binds(rows, ruled, taken):
    plan = planned(listed(rows, ruled))
    assert (plan.status, names(plan)) == ("ok", [taken])
    assert names(planned(listed(rows))) != [taken]


def test_micronaire_has_a_step_that_nobody_set():
    assert names(planned(listed(FOUR, before={"micronaire": 4.35}))) == [{"B3", "B4"}]
    too_far = listed(FOUR, before={"micronaire": 4.4})
    assert broken(planned(too_far)) == [("Rosa", "mean_step", "micronaire")]
    assert planned(too_far, step_by_reading={"micronaire": 0.15}).status == "ok"


def test_other_readings_have_no_step_until_one_is_set():
    assert planned(listed(FOUR, before={"length": 35.0})).status == "ok"
    plan = planned(listed(FOUR, blend(length={"max_step": 0.25}), before={"length": 28.0}))
    assert (plan.status, names(plan)) == ("ok", [{"B1", "B3"}])


def test_the_step_holds_between_one_days_mixes_too():
    plan = planned(listed(numbered([4.0, 4.3]), blend(size=1), mixes=2))
    assert [(b.rule.name, b.mix) for b in plan.audit.breaches] == [("mean_step", 2)]


@pytest.mark.parametrize(
    ("application", "expected", "cause", "remedy"),
    [
        (
            listed(FOUR[1::2], blend(length={"bale_min": 29.8})),
            {"rule": "bale", "characteristic": "length", "value": 29.5, "min": 29.8},
            "Rosa takes 2 bales, and only 1 in stock meet",
            "Lower the minimum to 29.5.",
        ),
        (
            listed(FOUR, blend(length={"min": 31})),
            {"rule": "mean", "characteristic": "length", "value": 29.75, "min": 31},
            "The most suitable bales in stock average only 29.750.",
            "Lower the minimum to 29.75.",
        ),
        (
            listed(FOUR, before={"micronaire": 3.8}),
            {"rule": "mean_step", "characteristic": "micronaire", "value": 4.05, "min": 3.7, "max": 3.9},
            "The most suitable bales in stock average only 4.050.",
            "Widen this step to 0.25.",
        ),
        (
            listed(numbered([3.9, 4.1]), fineness(max_cv_pct=2)),
            {"rule": "cv", "characteristic": "micronaire", "value": 2.5, "max": 2},
            "The stock's own CV is 2.5%.",
            "Raise the maximum to 2.5%.",
        ),
        (
            listed(ONE_LOT, blend(max_lot_pct=50)),
            {"rule": "lot", "class": "A", "value": 100, "max": 50},
            "One lot may give 1 bale to a mix of 2",
            "Raise the maximum to 100%.",
        ),
    ],
    ids=["bale", "mean", "mean_step", "cv", "lot"],
)
def test_a_rule_that_must_break_has_its_cause_and_remedy(application, expected, cause, remedy):
    plan = planned(application)
    (told,) = plan_json(plan)["breaches"]
    assert {key: told[key] for key in expected} == pytest.approx(expected)
    assert (plan.status, told["blend"], told["mix"], told["remedy"]) == ("breaches", "Rosa", 1, remedy)
    assert told["cause"].startswith(cause)
    assert str(explain(plan, plan.audit.breaches[0]).what).startswith("Rosa, mix 1: ")
    assert plan.unavoidable or told["rule"] == "cv"


def test_a_blends_micronaire_range_holds_for_the_true_mean():
    plan = planned(listed(numbered([4.3] * 4), blend(mean_ranges={"micronaire": (4.0, 4.15)})))
    assert broken(plan) == [("Rosa", "mean", "micronaire")]
    assert plan.audit.breaches[0].value == pytest.approx(4.3)
    within = planned(listed(numbered([4.3] * 4), blend(mean_ranges={"micronaire": (4.2, 4.35)})))
    assert within.status == "ok"  # though the midpoint of their class is 4.1


HALF_FINE = {"Rosa": bales("E05F 1, E05M 1")}
PAIRS = numbered([3.8, 3.8, 4.0, 4.0], lot=list("AABB"))


@pytest.mark.parametrize(
    ("application", "gives_way"),
    [
        (listed(FOUR, blend(length={"bale_min": 29}, micronaire={"max": 4.1})), {"mean"}),
        (listed(FOUR, fineness(min=4.25), before={"micronaire": 4.0}), {"mean_step"}),
        (listed(FOUR[:3], blend(max_lot_pct=50), before={"micronaire": 4.25}), {"lot"}),
        (listed(numbered([3.9, 4.2, 4.22]), fineness(max_cv_pct=1), before={"micronaire": 4.0}), {"cv"}),
        (
            listed(PAIRS, blend(limits={("micronaire", "F"): Limit(50, 100)}), before={"micronaire": 4.1}),
            {"limit"},
        ),
        (listed(PAIRS, fineness(max_cv_pct=1), previous=HALF_FINE), {"step"}),
        (listed(PAIRS, blend(max_lot_pct=50), previous={"Rosa": bales("E05M 2")}), {"step"}),
    ],
)
def test_of_two_rules_the_lesser_gives_way(application, gives_way):
    assert {rule for _blend, rule, _reading in broken(planned(application))} == gives_way


def test_a_bale_without_a_needed_reading_is_kept_out_of_that_blend_alone():
    rows = numbered([4.1] * 4, length=[None, 29.0, None, 29.0])
    plan = planned(listed(rows, blend("Azul"), blend(length={"min": 28})))
    assert (plan.status, names(plan), names(plan, "Azul")) == ("ok", [{"B2", "B4"}], [{"B1", "B3"}])
    (warning,) = plan_json(plan)["warnings"]
    assert warning.startswith("Rosa needs a reading of Length") and warning.endswith("kept out of it: 2.")


def test_an_untested_bale_that_has_to_be_taken_is_a_breach():
    plan = planned(listed(numbered([4.1] * 2, length=[None, 29.0]), blend(length={"min": 28})))
    assert broken(plan) == [("Rosa", "bale", "length")]
    assert plan_json(plan)["breaches"][0]["remedy"] == "Add the readings, or delete the target."


def test_a_target_that_is_not_applied_is_said():
    rosa = blend(max_lot_pct=50, strength={"min": 30})
    on_strength, on_lots = map(str, unapplied(planned(listed(numbered([4.1] * 2), rosa))))
    assert "Strength" in on_strength and "no bale in stock has that reading" in on_strength
    assert "names no lots" in on_lots
    no_list = planned(replace(tiny("E05M 10"), blends={"Rosa": rosa}))
    assert "need a bale list" in plan_json(no_list)["warnings"][0]
    assert not unapplied(planned(listed(FOUR, blend(max_lot_pct=50, length={"min": 28}))))


def test_the_older_of_equal_bales_goes_first():
    assert names(planned(listed(numbered([4.1] * 6), mixes=2))) == [{"B1", "B2"}, {"B3", "B4"}]
    dated = numbered([4.1] * 4, received=[datetime.date(2025, month, 1) for month in (3, 1, 4, 2)])
    assert names(planned(listed(dated))) == [{"B2", "B4"}]


def warehouse(count=400):
    random = Random(1)
    return numbered(
        [round(random.gauss(4.15, 0.2), 2) for _bale in range(count)],
        length=[round(random.gauss(29, 0.6), 1) for _bale in range(count)],
        lot=[f"L{index // 40}" for index in range(count)],
    )


def test_the_same_input_gives_the_same_bales():
    one, other = (planned(listed(warehouse(), blend(size=12), blend("Azul", 9), mixes=2)) for _run in "12")
    assert one.laydowns == other.laydowns


def test_the_order_along_the_opener_evens_out_true_micronaire():
    (mix,) = planned(listed(numbered([3.9] * 12 + [4.3] * 12), blend(size=24))).laydowns["Rosa"]
    stretches = [sum(bale.value("micronaire") for bale in mix[first : first + 6]) / 6 for first in range(19)]
    assert stretches == pytest.approx([4.1] * 19, abs=0.07)  # one bale of six off, at most


@pytest.mark.parametrize("count", [60, 400], ids=["in one model", "in two stages"])
@pytest.mark.parametrize(
    ("impossible", "rule"),
    [
        ({"length": {"min": 35}}, "mean"),
        ({"length": {"bale_min": 35}}, "bale"),
        ({"max_lot_pct": 5}, "lot"),
        ({"length": {"max_cv_pct": 0.001}}, "cv"),
    ],
)
def test_an_impossible_target_leaves_the_other_blends_clean(impossible, rule, count):
    rows = [
        replace(b, readings={**b.readings, "length": 28 + n * 7 % count / count * 2})
        for n, b in enumerate(warehouse(count))
    ]
    azul = blend("Azul", 8, length={"min": 29.2, "max_step": 0.25})
    plan = planned(listed(rows, blend(size=8, **impossible), azul, mixes=2))
    assert {(name, kind) for name, kind, _reading in broken(plan)} == {("Rosa", rule)}


@pytest.mark.parametrize("count", [20, 800], ids=["in one model", "in two stages"])
def test_a_blend_that_is_short_of_allowed_bales_takes_all_that_there_are(count):
    rows = numbered([3.8] * 6 + [4.0] * count, length=[30.0] * 6 + [28.0] * count)
    rosa = blend(size=4, length={"bale_min": 29})
    plan = planned(listed(rows, rosa, mixes=2, previous={"Rosa": bales("E05M 4")}))
    assert (plan.mixes["Rosa"], plan.audit.breakage.last) == (bales("E05F 3, E05M 1"), 2)

"""Each rule on a mix laid by hand: the size of its breach, its cause, and its remedy."""

from dataclasses import replace

import numpy as np
import pytest

from blend.domain.case import Application, Blend, Limit
from blend.domain.explain import explain
from blend.domain.plan import Plan
from blend.domain.rules import MEASURED_RULES
from blend.domain.rules.bale import BALE
from blend.domain.rules.kind import Brief
from blend.domain.rules.lot import LOT
from blend.domain.rules.mean import MEAN
from blend.domain.rules.measured_mean import MEASURED_MEAN
from blend.domain.settings import Settings
from tests.cases import bales, pile, tiny
from tests.listed import blend, listed, numbered
from tests.mill.by_hand import laid

NOT_CHOSEN = "These mixes were not chosen to keep this rule."
# The strengths span 10, and their mean is 29.
ROWS = numbered([4.0] * 6, strength=[24, 26, 28, 30, 32, 34], lot=list("AAABBB"))


def mix_of(numbers, before=None, rows=ROWS, **rules):
    rosa = blend(size=len(numbers.split(",")[0].split()), **rules)
    return laid(listed(rows, rosa, before=before and {"strength": before}), Rosa=numbers)


def by_pile(application, mix, **settings):
    return Plan(application, Settings(**settings), {"Rosa": bales(mix)})


def told(plan):
    """What the first breach is, why, and what clears it."""
    return [str(text) for text in explain(plan, plan.audit.breaches[0])]


def relaxed(plan):
    breach = plan.audit.breaches[0]
    return breach.rule.relax(plan.audit.briefs["Rosa"], breach)


ON_READINGS = {
    "mean too low": (mix_of("B1 B2", strength={"min": 27}), 25, 0.4, "Lower the minimum to 25."),
    "mean too high": (mix_of("B5 B6", strength={"max": 30}), 33, 0.6, "Raise the maximum to 33."),
    "step down": (mix_of("B1 B2", 28, strength={"max_step": 1}), 25, 0.4, "Widen this step to 3."),
    "step up": (mix_of("B5 B6", 28, strength={"max_step": 1}), 33, 0.8, "Widen this step to 5."),
    "weak bales": (mix_of("B1 B2 B3", strength={"bale_min": 28}), 24, 2, "Lower the minimum to 24."),
    "strong bales": (mix_of("B4 B5 B6", strength={"bale_max": 30}), 34, 2, "Raise the maximum to 34."),
    "one lot": (mix_of("B1 B2 B3 B4", max_lot_pct=50), 75, 1, "Raise the maximum to 75%."),
    # A variance of 16 against the 9 allowed, for two bales, over the span squared.
    "uneven": (mix_of("B2 B6", strength={"max_cv_pct": 10}), 40 / 3, 0.14, "Raise the maximum to 13.4%."),
}


@pytest.mark.parametrize(("plan", "value", "excess", "remedy"), ON_READINGS.values(), ids=ON_READINGS)
def test_a_breach_is_counted_in_bales_and_its_remedy_clears_it(plan, value, excess, remedy):
    [breach] = plan.audit.breaches
    assert (breach.value, breach.excess) == pytest.approx((value, excess))
    assert told(plan)[2] == remedy
    eased = replace(plan.application, blends={"Rosa": relaxed(plan).blend})
    assert replace(plan, application=eased).status == "ok"


@pytest.mark.parametrize("name", ON_READINGS)
def test_the_planner_weighs_a_breach_as_the_audit_does(name):
    plan, _value, excess, _remedy = ON_READINGS[name]
    brief, [mix] = plan.audit.briefs["Rosa"], plan.audit.mixes["Rosa"].measured
    chosen = np.array([ROWS.index(row) for row in mix.bales])
    bounds = [bound for rule in MEASURED_RULES for bound in rule.bounds(brief, mix.means)]
    assert sum(bound.excess(chosen) for bound in bounds) == pytest.approx(excess)


def test_a_mix_right_on_its_limits_breaks_none():
    on_the_limits = {"min": 29, "max": 29, "bale_min": 28, "bale_max": 30, "max_step": 1}
    assert mix_of("B3 B4", 28, max_lot_pct=50, strength=on_the_limits).status == "ok"


@pytest.mark.parametrize(
    ("numbers", "rules", "cause"),
    [
        ("B1 B2", {"strength": {"min": 34}}, "The most suitable bales in stock average only 33.000."),
        ("B5 B6", {"strength": {"max": 24}}, "The most suitable bales in stock average only 25.000."),
        ("B1 B2, B3 B4", {"strength": {"min": 32}}, "The most suitable bales in stock average only 31.000."),
        (
            "B1 B2",
            {"strength": {"min": 30, "bale_max": 30}},
            "The most suitable bales in stock average only 29",
        ),
        ("B1 B2", {"strength": {"min": 33}}, NOT_CHOSEN),
        ("B5 B6", {"strength": {"max": 25}}, NOT_CHOSEN),
        ("B5 B6", {"strength": {"bale_min": 34}}, "Rosa takes 2 bales, and only 1 in stock meet"),
        ("B4 B5", {"strength": {"bale_min": 32}}, NOT_CHOSEN),
        ("B1 B6", {"strength": {"max_cv_pct": 10}}, "The stock's own CV is 11.8%."),
        ("B1 B6", {"strength": {"max_cv_pct": 12}}, NOT_CHOSEN),
        (
            "B1 B2 B4",
            {"max_lot_pct": 34},
            "One lot may give 1 bale to a mix of 3, and the lots in stock are only 2",
        ),
        ("B1 B2", {"max_lot_pct": 50}, NOT_CHOSEN),
    ],
)
def test_the_stock_is_blamed_only_where_it_cannot_keep_the_rule(numbers, rules, cause):
    assert told(mix_of(numbers, **rules))[1].startswith(cause)


@pytest.mark.parametrize(
    ("numbers", "before", "ends", "cause"),
    [
        ("B3 B4", 26, {"min": 29}, "The mix before is more than one step away from the range"),
        ("B3 B4", 32, {"max": 29}, "The mix before is more than one step away from the range"),
        ("B3 B4", 26, {"min": 27, "max": 29}, NOT_CHOSEN),
        ("B3 B4", 32, {"min": 29, "max": 31}, NOT_CHOSEN),
    ],
)
def test_a_step_of_the_mean_blames_the_range_only_if_that_is_out_of_reach(numbers, before, ends, cause):
    what, why, _remedy = told(mix_of(numbers, before, strength={"max_step": 1, **ends}))
    assert what == f"Rosa, mix 1: the mean of Strength (g/tex) moves from {before} to 29; its step is 1."
    assert why.startswith(cause)


def test_where_a_slider_sets_the_step_the_remedy_moves_the_slider():
    plan = replace(mix_of("B1 B2", 28), settings=Settings(step_by_reading={"strength": 1, "micronaire": 0.2}))
    assert relaxed(plan).settings.step_by_reading == {"strength": 3, "micronaire": 0.2}


def test_untested_bales_are_counted_and_the_remedy_drops_that_target_alone():
    rows = numbered([4.0] * 4, strength=[30, None, None, None])
    plan = mix_of("B1 B2 B3", rows=rows, strength={"min": 28}, micronaire={"min": 3.9})
    assert told(plan)[0] == "Rosa, mix 1: it has 2 bales with no reading of Strength (g/tex)."
    assert list(relaxed(plan).blend.targets) == ["micronaire"]
    [note] = plan.audit.warnings
    assert str(note).endswith("kept out of it: 3.")


@pytest.mark.parametrize(
    ("rule", "rosa", "most"),
    [(BALE, blend(strength={"bale_min": 28}), 2), (LOT, blend(max_lot_pct=50), 3)],
)
def test_a_pile_offers_each_of_two_mixes_only_the_bales_that_they_may_take(rule, rosa, most):
    rows = [*ROWS, *numbered([4.0] * 2, first=7, strength=24)]  # these two have no lot
    [row] = rule.rows(Brief.of(listed(rows, rosa, mixes=2), Settings(), rosa))
    assert row.most == bales(f"E05M {most}")


@pytest.mark.parametrize(
    ("application", "mix", "cause"),
    [
        (
            tiny("E05F 50, E05M 50", limits={"F": (31, 39)}),
            "E05F 3, E05M 7",
            "In a mix of 10 bales, no whole",
        ),
        (tiny("E05F 50, E05M 50", limits={"F": (30, 30)}), "E05F 2, E05M 8", NOT_CHOSEN),
        (tiny("E05F 6, E05M 50", mixes=2, limits={"F": (30, 100)}), "E05F 2, E05M 8", NOT_CHOSEN),
        (
            tiny("E05F 50, E05M 15", mixes=3, limits={"F": (0, 30)}),
            "E05F 5, E05M 5",
            "Rosa needs at least 7 bales of classes other than Micronaire F a mix, 21 in all; the stock has 15, which is enough for 2 mixes alike.",
        ),
        (
            tiny("E05F 50, E05M 5", means=(4.0, None)),
            "E05F 10",
            "The most suitable bales in stock average only 3.875",
        ),
        (
            tiny("E05F 5, E05M 50", means=(None, 3.7)),
            "E05M 10",
            "The most suitable bales in stock average only 3.875",
        ),
        (tiny("E05F 50, E05M 50", means=(4.0, None)), "E05F 10", NOT_CHOSEN),
        (tiny("E05F 50, E05M 50", means=(None, 3.7)), "E05M 10", NOT_CHOSEN),
    ],
)
def test_the_piles_are_blamed_only_where_they_cannot_keep_the_rule(application, mix, cause):
    assert told(by_pile(application, mix))[1].startswith(cause)


@pytest.mark.parametrize(
    ("fine", "cause"),
    [(9, "Together, Rosa, Azul need 10 bales of Micronaire F; the stock has 9."), (10, NOT_CHOSEN)],
)
def test_blends_that_want_the_same_scarce_class_are_named(fine, cause):
    half = {("micronaire", "F"): Limit(50, 100)}
    blends = {
        "Rosa": Blend("Rosa", 10, limits=half),
        "Azul": Blend("Azul", 10, limits=half),
        "Cru": Blend("Cru", 10),
    }
    application = Application(1, bales(f"E05F {fine}, E05M 50"), blends, dict.fromkeys(blends, 1))
    mixes = {"Rosa": bales("E05F 4, E05M 6"), "Azul": bales("E05F 5, E05M 5"), "Cru": bales("E05M 10")}
    assert told(Plan(application, Settings(), mixes))[1].startswith(cause)


@pytest.mark.parametrize(
    ("ends", "fine", "cause"),
    [
        ((80, 100), 8, "The previous mix is more than one step away"),
        ((0, 20), 2, "The previous mix is more than one step away"),
        ((60, 100), 8, NOT_CHOSEN),
        ((0, 40), 2, NOT_CHOSEN),
    ],
)
def test_a_step_blames_the_limits_only_if_those_are_out_of_reach(ends, fine, cause):
    application = tiny("E05F 50, E05M 50", previous="E05F 5, E05M 5", limits={"F": ends})
    plan = by_pile(application, f"E05F {fine}, E05M {10 - fine}", max_step=10)
    what, why, remedy = told(plan)
    assert what == f"Rosa: Micronaire F moves from 50.0% to {fine}0.0%; the step is 10 points."
    assert why.startswith(cause)
    assert remedy == "Widen this step to 30 points."
    assert relaxed(plan).blend.limit("micronaire", "F") == Limit(*ends, max_step_pct=30)


@pytest.mark.parametrize(
    ("limits", "warned"),
    [
        ({"F": (0, 40), "M": (0, 60)}, True),
        ({"F": (0, 40), "M": (0, 59)}, False),
        ({"F": (0, 40), "M": (0, 60), "*": (0, 10)}, False),
        ({"F": (0, 40), "M": (0, 100, None, None, None, 10)}, False),
        ({"F": (0, 40), "M": (0, 60, None, None, None, 10)}, True),
    ],
)
def test_an_unlisted_class_is_warned_of_only_where_the_limits_seem_meant_to_shut_it_out(limits, warned):
    plan = by_pile(tiny("E05F 50, E05M 50, E05G 50", limits=limits), "E05F 4, E05M 5, E05G 1")
    assert [str(note).split(",")[0] for note in plan.audit.warnings] == ["Rosa uses Micronaire G"] * warned


def test_a_step_is_called_too_small_only_for_what_it_freezes():
    application, mix = tiny("E05F 50, E05M 50", previous="E05F 5, E05M 5"), "E05F 5, E05M 5"
    assert by_pile(application, mix, max_step=10).audit.warnings == ()
    [note] = by_pile(application, mix, max_step=10, step_by_characteristic={"micronaire": 9}).audit.warnings
    assert "even one bale change (Micronaire). One bale is 10 points" in str(note)


@pytest.mark.parametrize(
    ("mixes", "breaches"),
    [
        ("B1 B2, B3 B4", [(None, 100)]),
        ("B1 B2, B3 B5", [(1, 100), (2, 50)]),
        ("B1 B5, B3 B6", [(None, 50)]),
    ],
)
def test_a_breach_of_classes_is_told_once_if_every_mix_has_it(mixes, breaches):
    rosa = blend(limits={("micronaire", "M"): Limit(0, 0)})
    plan = laid(listed(numbered([4.0] * 4 + [3.6] * 2), rosa), Rosa=mixes)
    as_planned = replace(plan, mixes={"Rosa": bales("E05M 2")})
    of_limits = [breach for breach in as_planned.audit.breaches if breach.rule.name == "limit"]
    assert [(breach.mix, breach.value) for breach in of_limits] == breaches


def test_a_bale_that_no_list_names_may_be_laid_beside_a_listed_one():
    application = listed(numbered([4.0]), stock=bales("E05M 2"))
    laydown = tuple(application.free_bales)
    assert (
        Plan(application, Settings(), {"Rosa": bales("E05M 2")}, laydowns={"Rosa": (laydown,)}).status == "ok"
    )


def test_the_planner_holds_the_piles_to_both_ends_of_a_mean():
    application = tiny("E05F 50, E05M 50", means=(3.68, 4.6))
    brief = Brief.of(application, Settings(), application.blends["Rosa"])
    [row] = [row for row in MEAN.rows(brief) if row.key == "micronaire"]
    assert (row.low, row.high) == pytest.approx((16, 20))  # ten bales, on a scale 2.3 long


@pytest.mark.parametrize(("mixes", "hopeless"), [(1, False), (2, True)])
def test_a_mean_is_hopeless_only_if_the_best_bales_for_all_the_mixes_miss_it(mixes, hopeless):
    brief = mix_of("B1 B2", strength={"min": 33}).audit.briefs["Rosa"]
    [bound] = MEASURED_MEAN.bounds(brief, {})
    assert bound.is_hopeless(brief.application.free_bales.counts, 2, mixes) == hopeless


def test_a_breach_that_a_substitute_leaves_as_it_was_is_told_once():
    rows = [*numbered([4.0] * 3), *numbered([4.0], first=4, origin="2")]
    plan = laid(listed(rows, blend(limits={("micronaire", "M"): Limit(0, 50)})), Rosa="B1 B2, B3 B4")
    assert [(breach.name, breach.mix) for breach in plan.audit.breaches] == [("M", None)]


def test_a_blend_with_no_previous_mix_has_no_part_in_the_largest_step():
    blends = {name: Blend(name, 10) for name in ("Rosa", "Azul")}
    application = replace(
        tiny("E05F 50, E05M 50", previous="E05F 10"), blends=blends, orders=dict.fromkeys(blends, 1)
    )
    mixes = {"Rosa": bales("E05F 8, E05M 2"), "Azul": bales("E05M 10")}
    assert Plan(application, Settings(), mixes).audit.largest_step == pytest.approx(20)


def test_a_step_of_micronaire_is_told_finely_enough_to_show_the_breach():
    plan = laid(listed(numbered([4.1, 4.11]), before={"micronaire": 4.0}), Rosa="B1 B2")
    assert told(plan)[0].endswith("moves from 4 to 4.105; its step is 0.1.")


def test_the_planner_is_told_which_lot_is_over_its_cap_and_by_how_much():
    brief = mix_of("B1 B2 B3 B4", max_lot_pct=50).audit.briefs["Rosa"]
    [cap] = LOT.bounds(brief, {})
    blamed, excess = cap.blame(np.arange(4))
    assert (blamed.tolist(), excess) == ([1, 1, 1, 0, 0, 0], 1)


def test_a_dearer_mix_scores_worse_once_cost_has_a_weight():
    application = tiny("E05F 50, E05M 50", prices={pile("E05F"): 100, pile("E05M"): 200})
    cheap, dear = (by_pile(application, mix, cost_weight=1).audit for mix in ("E05F 10", "E05M 10"))
    assert cheap.drift == pytest.approx(dear.drift)
    assert cheap.objective < dear.objective

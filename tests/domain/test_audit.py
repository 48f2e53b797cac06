"""The audit of mixes written by hand, with no solver."""

from dataclasses import replace

import pytest

from blend.domain.case import Application, Blend, Limit
from blend.domain.explain import explain
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from tests.cases import bales, tiny

EVEN = "E05F 100, E05M 100, E05G 100"


def audited(application, mix, **settings):
    return Plan(application, Settings(**settings), {"Rosa": bales(mix)}).audit


def faults(application, mix):
    return [str(fault) for fault in audited(application, mix).faults]


def breaches(application, mix, **settings):
    return [(breach.rule.name, breach.name) for breach in audited(application, mix, **settings).breaches]


def test_a_mix_must_have_its_size_and_no_negative_pile():
    assert faults(tiny(EVEN), "E05F 9") == ["A mix of Rosa must have 10 bales; this one has 9."]
    assert faults(tiny(EVEN), "") == ["A mix of Rosa must have 10 bales; this one has 0."]
    assert "negative number" in faults(tiny(EVEN), "E05F 11, E05M -1")[0]


def test_every_mix_ordered_draws_on_the_stock_down_to_its_last_bale():
    assert faults(tiny("E05F 30", mixes=3), "E05F 10") == []
    assert faults(tiny("E05F 29", mixes=3), "E05F 10") == [
        "The mixes take 30 bales of E05F, origin 1; the stock has 29."
    ]


def test_blocked_bales_cannot_be_taken():
    application = tiny("E05F 8, E05G 50", blocked=bales("E05F 50, E05M 50"))
    assert faults(application, "E05G 9, E05M 1") == ["The mixes take E05M, origin 1, which is blocked."]
    assert faults(application, "E05F 10") == ["The mixes take 10 bales of E05F, origin 1; the stock has 8."]


@pytest.mark.parametrize(("fine", "broken"), [(2, True), (3, False), (5, False), (6, True)])
@pytest.mark.parametrize("ends", [(30, 50), (21, 59)])
def test_a_limit_holds_its_ends_and_rounds_inward(ends, fine, broken):
    mix = f"E05F {fine}, E05M {10 - fine}"
    assert breaches(tiny(EVEN, limits={"F": ends}), mix) == [("limit", "F")] * broken


@pytest.mark.parametrize(("size", "fine"), [(15, 5), (7, 1), (11, 3), (19, 6), (23, 7), (29, 15), (39, 25)])
def test_a_repeated_mix_keeps_a_step_of_zero_whatever_the_last_digit(size, fine):
    mix = f"E05F {fine}, E05M {size - fine}"
    assert breaches(tiny(EVEN, size=size, previous=mix), mix, max_step=0) == []


def test_a_minimum_binds_for_a_class_that_is_not_in_stock():
    assert breaches(tiny("E05M 100", limits={"F": (10, 100)}), "E05M 10") == [("limit", "F")]


def test_a_class_that_is_in_the_mix_alone_is_checked_too():
    application = tiny("E05M 100", limits={"M": (0, 100), "*": (0, 0)})
    assert breaches(application, "E05M 9, E05G 1") == [("limit", "G")]


def test_a_step_binds_upward_and_downward():
    application = tiny(EVEN, previous="E05F 4, E05M 3, E05G 3")
    assert breaches(application, "E05F 6, E05M 2, E05G 2", max_step=10) == [("step", "F")]
    assert breaches(application, "E05F 2, E05M 4, E05G 4", max_step=10) == [("step", "F")]


def test_a_classs_step_of_zero_is_a_step():
    application = tiny(EVEN, previous="E05F 5, E05M 5", limits={"F": (0, 100, None, None, None, 0)})
    assert breaches(application, "E05F 6, E05M 4", max_step=50) == [("step", "F")]


@pytest.mark.parametrize(
    ("means", "broken"),
    [((3.875, 3.875), False), ((3.876, None), True), ((None, 3.874), True), ((None, 3.9), False)],
)
def test_a_mean_holds_its_ends_and_no_more(means, broken):
    assert breaches(tiny(EVEN, means=means), "E05F 5, E05M 5") == [("mean", None)] * broken


def test_the_mean_of_category_binds_too():
    rosa = Blend("Rosa", 10, {"micronaire": (3, 5), "category": (5.5, None)})
    [breach] = audited(replace(tiny("E05M 50, E03M 50"), blends={"Rosa": rosa}), "E05M 6, E03M 4").breaches
    assert (breach.characteristic, breach.value, breach.too_low) == ("category", 5, True)


def test_breaches_are_counted_in_bales_and_listed_gravest_first():
    blends = {
        "Rosa": Blend("Rosa", 10),
        "Azul": Blend("Azul", 10, {"micronaire": (4.11, None)}, {("micronaire", "F"): Limit(0, 70)}),
    }
    application = Application(1, bales(EVEN), blends, dict.fromkeys(blends, 2), {"Rosa": bales("E05M 10")})
    audit = Plan(application, Settings(), {"Rosa": bales("E05F 2, E05M 8"), "Azul": bales("E05F 10")}).audit
    assert [breach.rule.name for breach in audit.breaches] == ["mean", "limit", "step", "step"]
    # Each of ten bales is 0.46 too fine, on a scale 2.3 long.
    assert [breach.excess for breach in audit.breaches] == pytest.approx([2, 3, 2, 2])


def test_the_largest_step_is_of_any_class_in_any_blend():
    blends = {name: Blend(name, 10) for name in "AB"}
    before = dict.fromkeys(blends, bales("E05F 10"))
    application = Application(1, bales(EVEN), blends, dict.fromkeys(blends, 1), before)
    mixes = {"A": bales("E05F 9, E05M 1"), "B": bales("E05F 7, E05M 2, E05G 1")}
    audit = Plan(application, Settings(), mixes).audit
    assert (audit.largest_step, audit.mix_change) == pytest.approx((30, (10 / 3 + 30 / 3) / 2))


@pytest.mark.parametrize(
    ("ends", "remedy"), [((0, 20), "Raise the maximum to 33.4%."), ((70, 100), "Lower the minimum to 33.3%.")]
)
def test_a_remedy_is_rounded_so_that_it_clears_the_breach(ends, remedy):
    plan = Plan(tiny(EVEN, size=3, limits={"F": ends}), Settings(), {"Rosa": bales("E05F 1, E05M 2")})
    [breach] = plan.audit.breaches
    assert str(explain(plan, breach).remedy) == remedy

"""Recipes of lots. Each case is small enough to solve by hand."""

import datetime
import random
from collections import Counter
from dataclasses import replace
from statistics import fmean

import pytest

from blend.domain.breach_groups import breach_groups
from blend.domain.case import Limit, Share
from blend.domain.explain import explain, notes, verdict
from blend.domain.plan import Plan
from blend.domain.plan_json import plan_json
from blend.domain.settings import Settings
from blend.planning.editing import with_recipes
from blend.planning.methods import plan_application
from tests.listed import blend, broken, listed, names, row

BY_LOT = Settings(plan_by="lot")
FRONT, UNNAMED = replace(BY_LOT, pick_by="front"), replace(BY_LOT, pick_by="lot")
WAREHOUSES = pytest.mark.parametrize("settings", [BY_LOT, FRONT, UNNAMED], ids=["bale", "front", "lot"])


def lot(name, micronaires, **columns):
    """Bales A1, A2, ... A column is a list with a value for each, or one value for all."""
    return [
        row(
            value,
            lot=name,
            bale=f"{name}{n + 1}",
            **{column: given[n] if isinstance(given, list) else given for column, given in columns.items()},
        )
        for n, value in enumerate(micronaires)
    ]


def even(lots, bales=10, **columns):
    return [bale for name in lots for bale in lot(name, [4.1] * bales, **columns)]


def rosa(size=6, **fields):
    own = {name: fields.pop(name) for name in ("max_lots", "min_lot_bales", "shares") if name in fields}
    return replace(blend(size=size, **fields), **own)


def after(recipe, rows, *blends, **more):
    return listed(rows, *blends, previous_lots={"Rosa": recipe}, **more)


def recipes(plan):
    return list(plan.recipes["Rosa"])


@WAREHOUSES
def test_a_recipe_is_kept_until_a_lot_ends(settings):
    plan = plan_application(after({"C": 4, "D": 2}, even("ABCD"), rosa(), mixes=3), settings)
    assert recipes(plan) == [{"C": 4, "D": 2}, {"C": 4, "D": 2}, {"C": 2, "D": 4}]
    told = plan_json(plan)
    assert [mix["changeover_pct"] for mix in told["laydowns"]] == [0, 0, pytest.approx(100 / 3)]
    assert (told["lots_visited"], sum(pile["bales"] for pile in told["mixes"])) == (2, 6)


def test_an_open_lot_comes_before_the_oldest_and_that_before_the_others():
    def dated(name, month, **more):
        return lot(name, [4.1] * 10, received=datetime.date(2026, month, 1), **more)

    closed = [*dated("A", 3), *dated("B", 1), *lot("Z", [4.1] * 3)]
    assert recipes(plan_application(after({"Z": 6}, closed, rosa()), BY_LOT)) == [{"B": 3, "Z": 3}]
    opened = [*closed, *dated("C", 5, opened=True)]
    assert recipes(plan_application(after({"Z": 6}, opened, rosa()), BY_LOT)) == [{"C": 3, "Z": 3}]


def test_no_lot_gives_a_single_bale_but_its_last():
    stock = [*lot("A", [4.1] * 5), *even("B"), *lot("C", [4.1])]
    [recipe] = recipes(plan_application(after({"A": 5, "B": 1}, stock[:-1], rosa()), BY_LOT))
    assert min(recipe.values()) >= 2
    assert recipes(plan_application(after({"A": 5, "C": 1}, stock, rosa()), BY_LOT)) == [{"A": 5, "C": 1}]
    [recipe] = recipes(plan_application(after({"A": 4, "B": 2}, stock[:-1], rosa(min_lot_bales=3)), BY_LOT))
    assert min(recipe.values()) >= 3


@pytest.mark.parametrize("method", ["best", "exact"])
@pytest.mark.parametrize("settings", [BY_LOT, Settings()], ids=["by lot", "by pile"])
def test_the_cap_on_lots_binds(settings, method):
    application = after({"A": 2, "B": 2, "C": 2}, even("ABC", 4), rosa(max_lots=2))
    plan = plan_application(application, replace(settings, method=method))
    assert (plan.status, len(plan.audit.measured[0].lots)) == ("ok", 2)


def test_a_cap_that_cannot_hold_has_its_cause_and_remedy():
    plan = plan_application(listed(even("ABCD", 2), rosa(max_lots=2)), BY_LOT)
    [breach], [group] = plan.audit.breaches, breach_groups(plan)
    assert (breach.rule.name, breach.value, breach.excess, plan.unavoidable) == ("lots", 3, 2, True)
    assert [str(text) for text in explain(plan, breach)[1:]] == [
        "The lots in stock are too small for so few to fill a mix.",
        "Allow 3 lots in a mix.",
    ]
    assert group.relaxed.blend.max_lots == 3


def test_the_cap_on_lots_gives_way_before_the_step_of_a_mean():
    stock = [*lot("A", [3.9] * 6), *lot("B", [4.3] * 6)]
    plan = plan_application(listed(stock, rosa(max_lots=1), before={"micronaire": 4.1}), BY_LOT)
    assert broken(plan) == [("Rosa", "lots", "lots")]


@pytest.mark.parametrize(("reach", "taken"), [(0, {"A1", "A2"}), (2, {"A3", "A4"}), (4, {"A5", "A6"})])
def test_no_more_bales_are_moved_aside_than_the_reach(reach, taken):
    stock = lot("A", [3.9, 3.9, 4.0, 4.0, 4.2, 4.2])
    plan = plan_application(listed(stock, rosa(2, micronaire={"min": 4.2})), replace(FRONT, reach=reach))
    assert (names(plan), plan.status == "ok") == ([taken], reach == 4)
    assert "reach" not in [rule for _blend, rule, _subject in broken(plan)]


def test_the_front_is_where_the_stack_order_says():
    stock = lot("A", [4.1] * 4, stack_order=[4, 3, 2, 1])
    assert names(plan_application(listed(stock, rosa(2)), replace(FRONT, reach=0))) == [{"A3", "A4"}]


def test_bales_chosen_from_too_deep_are_a_breach_of_the_mix_that_digs():
    stock = lot("A", [4.1] * 9)
    laid = {"Rosa": ((stock[0], stock[1]), (stock[2], stock[8]))}
    plan = Plan(listed(stock, rosa(2), mixes=2), FRONT, {"Rosa": {stock[0].pile: 2}}, laydowns=laid)
    assert [(b.rule.name, b.name, b.value, b.mix) for b in plan.audit.breaches] == [("reach", "A", 5, 2)]
    assert breach_groups(plan)[0].relaxed.settings.reach == 5


@pytest.mark.parametrize("plan_by", ["lot", "pile"])
def test_a_lot_with_short_bales_stays_out_where_any_bale_may_be_taken(plan_by):
    mixed = lot("A", [4.1] * 6, length=[27.0, 30, 30, 30, 30, 30])
    fussy, settings = rosa(4, length={"bale_min": 28}), replace(UNNAMED, plan_by=plan_by)
    plan = plan_application(listed([*mixed, *even("B", length=28.5)], fussy), settings)
    assert (plan.status, plan.audit.measured[0].lots) == ("ok", {"B": 4})
    [breach] = plan_application(listed(mixed, fussy), settings).audit.breaches
    assert (breach.rule.name, breach.value) == ("bale", 27)


def test_unnamed_bales_have_a_margin_and_their_lots_spread():
    """Two of four bales, whose variance is 0.01: the mean's is 0.01 / 2 · (4 - 2) / (4 - 1)."""
    application = listed(lot("A", [4.0, 4.0, 4.2, 4.2]), rosa(2), before={"micronaire": 4.1})
    plan = plan_application(application, UNNAMED)
    [mix] = plan_json(plan)["laydowns"]
    assert mix["margins"]["micronaire"] == pytest.approx(1.96 * (0.01 / 3) ** 0.5, abs=1e-4)
    assert mix["cv"]["micronaire"] == pytest.approx(100 * 0.1 / 4.1)
    assert mix["step_chance_pct"]["micronaire"] == pytest.approx(22, abs=0.2)
    assert (plan.status, "±0.113" in str(verdict(plan))) == ("ok", True)
    assert "22% chance" in " ".join(map(str, notes(plan)))
    assert "margins" not in plan_json(plan_application(application, BY_LOT))["laydowns"][0]


def test_a_range_is_kept_by_the_margin():
    stock = [*lot("A", [4.0, 4.2] * 20), *lot("B", [4.2, 4.4] * 20), *lot("C", [3.8, 4.0] * 200)]
    plan = plan_application(after({"A": 10}, stock, rosa(10, micronaire={"min": 4.1})), UNNAMED)
    [mix] = plan.audit.measured
    assert mix.means["micronaire"] - mix.margins["micronaire"] >= 4.1


def test_a_verdict_on_lot_averages_says_so():
    plan = plan_application(listed([row(4.1, lot="A", bales=9)], rosa()), BY_LOT)
    assert ("on lot averages" in str(verdict(plan)), plan.audit.measured[0].margins) == (True, {})


def crops(plan):
    return [Counter(bale.crop for bale in mix)["2026"] for mix in plan.laydowns["Rosa"]]


@pytest.mark.parametrize(
    "settings", [BY_LOT, FRONT, UNNAMED, Settings()], ids=["bale", "front", "lot", "pile"]
)
def test_a_new_crop_enters_by_its_step_and_stops_at_its_bound(settings):
    stock = [*lot("A", [3.9] * 40, crop="2025"), *lot("B", [4.3] * 400, crop="2026")]
    rules = {("crop", ""): Share(max_step=20), ("crop", "2026"): Share(max_pct=50)}
    hurried = rosa(10, shares=rules, micronaire={"max_step": 2})
    plan = plan_application(after({"A": 10}, stock, hurried, mixes=4), settings)
    steps = [now - before for before, now in zip([0, *crops(plan)], crops(plan), strict=False)]
    assert (plan.status, max(steps) <= 2, 0 < max(crops(plan)) <= 5) == ("ok", True, True)


def test_each_grower_is_capped_and_one_may_have_more():
    stock = [*even("A", origin="North"), *even("B", origin="South"), *even("C", origin="West")]
    rules = {("origin", ""): Share(max_pct=20), ("origin", "north"): Share(max_pct=60)}
    plan = plan_application(after({"A": 10}, stock, rosa(10, shares=rules)), BY_LOT)
    assert (plan.status, recipes(plan)) == ("ok", [{"A": 6, "B": 2, "C": 2}])


def test_a_share_that_the_stock_cannot_give_has_its_cause_and_remedy():
    stock = [*even("A"), *lot("B", [4.1] * 2, certificate="BCI")]
    plan = plan_application(listed(stock, rosa(shares={("certificate", "BCI"): Share(50)})), BY_LOT)
    [told] = plan_json(plan)["breaches"]
    assert (told["rule"], told["characteristic"], told["class"], told["min"]) == (
        "share",
        "certificate",
        "BCI",
        50,
    )
    assert told["cause"] == "Rosa needs 3 bales of Certificate BCI; the stock has 2."
    assert told["remedy"] == "Lower the minimum to 33.3%."
    relaxed = replace(plan.application, blends={"Rosa": breach_groups(plan)[0].relaxed.blend})
    assert replace(plan, application=relaxed).status == "ok"


def test_a_minimum_is_broken_when_the_last_certified_bale_has_gone():
    plan = plan_application(listed(even("A"), rosa(shares={("certificate", "BCI"): Share(50)})), BY_LOT)
    [told] = plan_json(plan)["breaches"]
    assert (told["cause"], notes(plan)) == ("Rosa needs 3 bales of Certificate BCI; the stock has 0.", [])


def test_a_value_s_own_maximum_overrules_the_minimum_for_each():
    stock = [*even("A", crop="2025"), *even("B", crop="2026")]
    rules = {("crop", ""): Share(min_pct=30), ("crop", "2026"): Share(max_pct=0)}
    plan = plan_application(listed(stock, rosa(shares=rules)), BY_LOT)
    assert (plan.status, recipes(plan)) == ("ok", [{"A": 6}])


@pytest.mark.parametrize(("step", "is_told"), [(0, False), (9, True), (10, False)])
def test_a_step_of_less_than_one_bale_is_pointed_out(step, is_told):
    stepped = rosa(10, shares={("crop", ""): Share(max_step=step)})
    plan = plan_application(after({"A": 10}, even("A", crop="2025"), stepped), BY_LOT)
    assert ("lets no bale change" in " ".join(map(str, notes(plan)))) == is_told


def test_caps_that_contradict_each_other_are_the_cause_whichever_gives_way():
    plan = plan_application(listed(even("ABCDEF"), rosa(10, max_lots=3, max_lot_pct=20)), BY_LOT)
    causes = {str(explain(plan, breach)[1])[:24] for breach in plan.audit.breaches}
    assert causes == {"One lot may give 2 bales"}


def test_a_step_that_is_passed_is_widened_by_its_remedy():
    stepped = rosa(shares={("crop", ""): Share(max_step=20)})
    application = listed(even("B", crop="2026"), stepped, previous_shares={"Rosa": {"crop": {"2025": 100}}})
    plan = plan_application(application, BY_LOT)
    assert [(b.name, b.value, b.before) for b in plan.audit.breaches] == [("2025", 0, 100), ("2026", 100, 0)]
    assert breach_groups(plan)[0].relaxed.blend.shares["crop", "2025"] == Share(max_step=100)


def test_a_share_that_cannot_be_applied_is_named():
    plan = plan_application(listed(even("A"), rosa(shares={("crop", ""): Share(max_pct=10)})), BY_LOT)
    assert (plan.status, "Not applied: the shares of crop" in str(notes(plan)[0])) == ("ok", True)


def test_the_class_step_holds_by_lot_only_where_it_is_set_and_then_from_mix_to_mix():
    stock = [*lot("A", [3.7] * 99), *lot("B", [4.1] * 99)]
    free = rosa(10, micronaire={"max_step": 2, "min": 4.0})
    application = after({"A": 10}, stock, free, mixes=2, previous={"Rosa": {stock[0].pile: 10}})
    assert plan_application(application, BY_LOT).status == "ok"
    for settings in (replace(BY_LOT, class_step=True), replace(BY_LOT, max_step=10)):
        plan = plan_application(application, settings)
        assert {(b.rule.name, b.mix) for b in plan.audit.breaches} == {("step", 1)}
        assert plan.audit.largest_step == 80


def test_class_limits_hold_in_every_mix():
    stock = [*lot("A", [3.7] * 30), *lot("B", [4.1] * 30)]
    limited = rosa(10, limits={("micronaire", "F"): Limit(0, 20)}, micronaire={"max_step": 2})
    plan = plan_application(after({"A": 10}, stock, limited, mixes=2), BY_LOT)
    assert (plan.status, [recipe.get("A", 0) for recipe in recipes(plan)]) == ("ok", [2, 2])


def test_the_weight_of_origin_counts():
    stock = [*even("A", 99, origin="North"), *even("B", 99, origin="South")]
    plans = [
        plan_application(after({"A": 10}, stock, rosa(10)), replace(BY_LOT, factors={"origin": weight}))
        for weight in (0, 1)
    ]
    assert [recipes(plan) for plan in plans] == [[{"A": 10}], [{"A": 5, "B": 5}]]


def test_the_slider_trades_stops_for_steadiness():
    stock = [*lot("A", [4.09] * 99), *lot("B", [4.13] * 99), *lot("C", [3.6] * 9), *lot("D", [4.6] * 9)]
    application = after({"A": 10}, stock, rosa(10), before={"micronaire": 4.11})
    visited = [
        plan_application(application, replace(BY_LOT, fewer_stops=end)).audit.lots_visited for end in (0, 1)
    ]
    assert visited == [2, 1]


def test_a_target_on_the_price_per_kg_takes_the_cheaper_lot():
    stock = [*even("A", weight=200.0, price=2000.0), *even("B", weight=200.0, price=1800.0)]
    plan = plan_application(after({"A": 6}, stock, rosa(price_per_kg={"max": 9.0})), BY_LOT)
    assert (plan.status, recipes(plan)) == ("ok", [{"B": 6}])


def test_round_is_the_relaxation_and_claims_nothing():
    stock = [*lot("A", [3.9] * 30), *lot("B", [4.3] * 30)]
    plan = plan_application(listed(stock, rosa(10)), replace(BY_LOT, method="round"))
    assert (recipes(plan), plan.unavoidable) == ([{"A": 5, "B": 5}], None)


def test_by_lot_only_the_count_of_bales_can_be_short():
    stock = [*lot("A", [3.7] * 3), *lot("B", [4.1] * 3)]
    assert plan_application(listed(stock, rosa(3), mixes=2), BY_LOT).status != "no_plan"
    shortage = plan_application(listed(stock, rosa(3), mixes=3), BY_LOT).shortage
    assert (shortage.missing, shortage.possible_orders) == (3, {"Rosa": 2})


def test_a_stock_without_lots_is_planned_by_pile_and_says_so():
    plan = plan_application(listed([row(4.1, bale=f"B{n}") for n in range(9)], rosa()), BY_LOT)
    assert (plan.status, "planned by pile" in str(plan.notices[0])) == ("ok", True)


@WAREHOUSES
def test_one_bale_changed_by_hand_changes_one_place(settings):
    plan = plan_application(after({"A": 4, "B": 2}, even("ABC"), rosa(), mixes=2), settings)
    edited = with_recipes(plan, {"Rosa": ({"A": 4, "B": 2}, {"A": 3, "B": 3})})
    changed = [
        (old.lot, new.lot)
        for old, new in zip(plan.bales_taken, edited.bales_taken, strict=True)
        if old != new
    ]
    assert (edited.status, changed) == ("ok", [("A", "B")])


@pytest.mark.parametrize(
    ("recipe", "said"),
    [
        ({"A": 5}, "must have 6 bales; it has 5"),
        ({"A": 6}, "12 bales of A; the free stock has 10"),
        ({"X": 6}, "of X"),
    ],
)
def test_a_typed_recipe_that_cannot_be_laid_says_why(recipe, said):
    edited = with_recipes(plan_application(listed(even("ABC"), rosa(), mixes=2), BY_LOT), {"Rosa": (recipe,)})
    assert (edited.status, said in str(edited.audit.faults[0])) == ("no_plan", True)


@pytest.mark.parametrize("seed", range(12))
def test_random_plans_take_each_bale_once_and_list_what_they_break(seed):
    dice = random.Random(seed)
    stock = [
        bale
        for name in "ABCDEFGHIJKLMNOPQRST"
        for mean, bales in [(dice.gauss(4.1, 0.2), dice.randint(1, 40))]
        for bale in lot(
            name, [round(dice.gauss(mean, 0.1), 2) for _bale in range(bales)], origin=dice.choice("xyz")
        )
    ]
    rules = {"max_lots": dice.randint(3, 6), "max_lot_pct": 40, "shares": {("origin", ""): Share(max_pct=50)}}
    blends = [
        rosa(dice.randint(8, 20), name=name, **rules, micronaire={"max_step": 0.05})
        for name in ("Rosa", "Azul")
    ]
    settings = replace(FRONT, reach=dice.randint(0, 3), method=["best", "round"][seed % 4 == 0])
    plan = plan_application(listed(stock, *blends, mixes=3, before={"micronaire": 4.1}), settings)
    taken = [bale.bale for bale in plan.bales_taken]
    assert len(set(taken)) == len(taken) == 3 * sum(each.size for each in blends)
    for name in {bale.lot for bale in plan.bales_taken}:
        depths = [int(number[1:]) for number in taken if number[0] == name]
        assert max(depths) - len(depths) <= settings.reach
    found = set()
    for each in blends:
        before = 4.1 if each.name == "Rosa" else None
        for number, bales in enumerate(plan.laydowns[each.name], 1):
            lots, mean = (
                Counter(bale.lot for bale in bales),
                fmean(bale.readings["micronaire"] for bale in bales),
            )
            rules = {
                "lots": len(lots) > each.max_lots,
                "lot": max(lots.values()) > 0.4 * each.size,
                "share": max(Counter(bale.pile.origin for bale in bales).values()) > each.size / 2,
                "mean_step": before is not None and abs(mean - before) > 0.05 + 1e-9,
            }
            found |= {(each.name, number, rule) for rule, is_broken in rules.items() if is_broken}
            before = mean
    assert {(breach.blend, breach.mix, breach.rule.name) for breach in plan.audit.breaches} == found

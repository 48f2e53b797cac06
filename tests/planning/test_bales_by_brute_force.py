"""Seeded tiny cases on readings, against every plan that there is. The rules are written out afresh here."""

import math
from collections import Counter
from itertools import combinations_with_replacement, product
from random import Random
from statistics import fmean, pstdev

import pytest

from blend.domain.case import Limit
from blend.domain.plan_json import plan_json
from tests.cases import planned
from tests.listed import blend, listed, row

TURNS = {"bale": 0, "mean": 1, "mean_step": 2, "cv": 3, "lot": 3, "limit": 3, "step": 4}
STEP = 50  # points


def random_case(seed):
    random = Random(seed)

    def maybe(chance, *values):
        return random.choice(values) if random.random() < chance else None

    in_lots, untested = random.random() < 0.4, maybe(0.3, 0.25) or 0
    rows = [
        row(
            round(random.uniform(3.7, 4.5), 2),
            lot=f"L{index}" if in_lots else maybe(0.9, "L1", "L2", "L3", "L4"),
            length=None if index and random.random() < untested else round(random.uniform(28, 30), 1),
            **({"bales": random.randint(2, 5)} if in_lots else {"bale": f"B{index}"}),
        )
        for index in range(random.randint(3, 5) if in_lots else random.randint(8, 10))
    ]
    blends = [
        blend(
            name,
            random.randint(2, 3),
            maybe(0.3, 50, 70),
            {("micronaire", "M"): Limit(30, 100)} if maybe(0.2, True) else {},
            micronaire={
                "min": maybe(0.2, 3.9, 4.1),
                "max": maybe(0.2, 4.1, 4.2),
                "max_step": maybe(0.6, 0.05, 0.2, 0.3),
                "max_cv_pct": maybe(0.3, 2, 4),
            },
            length={
                "min": maybe(0.3, 28.8, 29.2),
                "max_step": maybe(0.3, 0.2, 0.5),
                "bale_min": maybe(0.25, 28.3, 28.8),
            },
        )
        for name in ["Rosa", "Azul"][: random.randint(1, 2)]
    ]
    before = maybe(0.5, {"micronaire": round(random.uniform(3.9, 4.3), 2), "length": 29.0})
    previous = maybe(0.4, {"Rosa": dict(Counter(each.pile for each in random.sample(rows, 2)))})
    orders = {each.name: random.randint(1, 2) for each in blends}
    return listed(rows, *blends, before=before, orders=orders, previous=previous or {})


def breaches_on_readings(application, recipe, bales, before):
    """Yields each broken rule, its subject, and the bales that would have to be exchanged."""
    for reading, target in recipe.targets.items():
        step = target.max_step or (0.1 if reading == "micronaire" else None)
        if not step and not any(vars(target).values()):
            continue
        in_stock = [each.readings[reading] for each in application.bale_list if reading in each.readings]
        span = max(in_stock) - min(in_stock) or 1
        values = [each.readings[reading] for each in bales if reading in each.readings]
        yield "bale", reading, len(bales) - len(values) + sum(v < (target.bale_min or 0) for v in values)
        if values:
            mean, to_bales = fmean(values), len(values) / span
            yield "mean", reading, max((target.min or 0) - mean, mean - (target.max or math.inf)) * to_bales
            if step and reading in before:
                yield "mean_step", reading, (abs(mean - before[reading]) - step) * to_bales
            if target.max_cv_pct:
                variance = fmean((value - mean) ** 2 for value in values)
                yield "cv", reading, (variance - (target.max_cv_pct * mean / 100) ** 2) * to_bales / span
    for lot, count in Counter(each.lot for each in bales if each.lot).items():
        yield "lot", lot, count - int((recipe.max_lot_pct or 100) * recipe.size / 100)


def breaches_on_classes(application, recipe, bales):
    counts, previous = Counter(each.pile.micronaire for each in bales), application.previous.get(recipe.name)
    if recipe.limits:
        yield "limit", "M", math.ceil(0.3 * recipe.size) - counts["M"]
    for name in "FMG" if previous else "":
        share = 50 * sum(count for pile, count in previous.items() if pile.micronaire == name)
        low, high = ((share + points) * recipe.size / 100 for points in (-STEP, STEP))
        yield "step", name, max(math.ceil(low) - counts[name], counts[name] - math.floor(high))


def breaches(application, recipe, mixes):
    excess = Counter()
    for rule, subject, bales in breaches_on_classes(application, recipe, mixes[0]):
        excess[recipe.name, None, rule, subject] = bales
    before = application.previous_means.get(recipe.name, {})
    for number, mix in enumerate(mixes, 1):
        for rule, subject, bales in breaches_on_readings(application, recipe, mix, before):
            excess[recipe.name, number, rule, subject] = bales
        read = {r: [each.readings[r] for each in mix if r in each.readings] for r in recipe.targets}
        before = {reading: fmean(values) for reading, values in read.items() if values}
    return {key: bales for key, bales in excess.items() if bales > 1e-6}


def breakage(excess):
    return tuple(sum(n for key, n in excess.items() if TURNS[key[2]] == turn) for turn in range(5))


def least_breakage(application):
    """None if there is no plan. A blend's mixes are alike by pile."""
    rows = application.bale_list
    least = {tuple(rows.counts.tolist()): (0,) * 5}  # by the bales that are left
    for recipe in application.ordered:
        by_piles, ways = {}, {}
        for mix in combinations_with_replacement(range(len(rows)), recipe.size):
            if all(mix.count(index) <= rows[index].bales for index in mix):
                by_piles.setdefault(tuple(sorted(rows[index].pile for index in mix)), []).append(mix)
        for alike in by_piles.values():
            for mixes in product(alike, repeat=application.orders[recipe.name]):
                taken = tuple(sum(mix.count(index) for mix in mixes) for index in range(len(rows)))
                if all(count <= each.bales for count, each in zip(taken, rows, strict=True)):
                    cost = breakage(breaches(application, recipe, [[rows[i] for i in mix] for mix in mixes]))
                    ways[taken] = min(cost, ways.get(taken, cost), key=rounded)
        earlier, least = least, {}
        for (had, so_far), (taken, cost) in product(earlier.items(), ways.items()):
            if min(left := tuple(a - b for a, b in zip(had, taken, strict=True))) >= 0:
                cost_of_both = tuple(a + b for a, b in zip(so_far, cost, strict=True))
                least[left] = min(cost_of_both, least.get(left, cost_of_both), key=rounded)
    return min(least.values(), key=rounded, default=None)


def rounded(amounts):
    return tuple(round(amount, 5) for amount in amounts)


def checked(seed, **settings):
    """Checks a seed's plan, and returns it with the least that any plan breaks."""
    application = random_case(seed)
    plan, least = planned(application, max_step=STEP, **settings), least_breakage(application)
    assert (plan.status == "no_plan") == (least is None)
    told = plan_json(plan)
    if least is None:
        return plan, None
    taken = Counter(each.name for each in plan.bales_taken)
    assert all(taken[each.name] <= each.bales for each in application.bale_list)
    excess = {}
    for recipe in application.ordered:
        mixes = plan.laydowns[recipe.name]
        piles = [Counter(each.pile for each in mix) for mix in mixes]
        assert piles == [plan.mixes[recipe.name]] * application.orders[recipe.name]
        assert len(mixes[0]) == recipe.size
        excess |= breaches(application, recipe, mixes)
    assert set(excess) == {
        (b["blend"], b["mix"], b["rule"], b["class"] or b["characteristic"]) for b in told["breaches"]
    }
    assert plan.audit.breakage == pytest.approx(breakage(excess), abs=1e-4)
    for said, mix in zip(told["laydowns"], sum(plan.laydowns.values(), ()), strict=True):
        values = [each.readings["micronaire"] for each in mix]
        assert said["cv"]["micronaire"] == pytest.approx(100 * pstdev(values) / fmean(values), abs=1e-9)
    if plan.unavoidable:
        assert breakage(excess) == pytest.approx(least, abs=1e-3)
    return plan, least


@pytest.mark.parametrize("seed", range(24))
def test_a_plan_lists_its_breaches_and_has_none_if_it_can(seed):
    plan, least = checked(seed)
    assert (plan.status == "ok") == (least == (0,) * 5)


@pytest.mark.parametrize(("seed", "method"), list(product(range(100, 103), ["round", "exact"])))
def test_the_other_methods_list_their_breaches_too(seed, method):
    plan, _least = checked(seed, method=method)
    assert method == "exact" or plan.unavoidable is None

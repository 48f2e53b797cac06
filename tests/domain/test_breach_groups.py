"""Each rule's remedy, applied, clears the breaches that it was offered for."""

from dataclasses import replace

import pytest

from blend.domain.breach_groups import breach_groups
from blend.domain.case import Share
from blend.domain.plan import Plan
from blend.domain.rules import RULES
from blend.domain.settings import Settings
from tests.cases import bales, tiny
from tests.listed import blend, listed, numbered

ROWS = numbered([3.9, 4.0, 4.1, 4.2], lot=["A", "A", "B", "B"], length=[28, 29, 30, None], crop="2025")


def of_piles(**rules):
    return Plan(tiny("E05F 50, E05M 50", **rules), Settings(), {"Rosa": bales("E05F 2, E05M 8")})


def of_bales(rules, before=None, settings=None, rows=ROWS):
    application = listed(rows, rules, mixes=2, before=before)
    settings = settings or Settings(step_by_reading={"micronaire": 1})
    laydowns = {"Rosa": (tuple(rows[-4:-2]), tuple(rows[-2:]))}
    return Plan(application, settings, {"Rosa": {ROWS[0].pile: 2}}, laydowns=laydowns)


PLANS = {
    "limit": of_piles(limits={"F": (35, 100)}),
    "step of two classes": of_piles(previous="E05F 5, E05M 5"),
    "mean by class": of_piles(means=(None, 3.7)),
    "mean in two places": of_bales(blend(mean_ranges={"micronaire": (4.3, None)}, micronaire={"min": 4.4})),
    "step of the mean": of_bales(blend(), {"micronaire": 4.4}, Settings()),
    "step on a slider": of_bales(
        blend(), {"micronaire": 4.4}, Settings(step_by_reading={"micronaire": 0.05})
    ),
    "cv": of_bales(blend(micronaire={"max_cv_pct": 0.5})),
    "lot": of_bales(blend(max_lot_pct=50)),
    "bale": of_bales(blend(micronaire={"bale_max": 3.95})),
    "lots": of_bales(replace(blend(), max_lots=1), rows=[*ROWS[::2], *ROWS[1::2]]),
    "share": of_bales(replace(blend(), shares={("crop", ""): Share(max_pct=50)})),
    "reach": of_bales(
        blend(),
        settings=Settings(pick_by="front", reach=0, step_by_reading={"micronaire": 1}),
        rows=[*numbered([4.0], first=9, lot="A"), *ROWS],
    ),
    "no reading": of_bales(blend(length={"min": 20})),
}


@pytest.mark.parametrize("name", PLANS)
def test_like_breaches_are_one_group_and_its_remedy_clears_them(name):
    plan = PLANS[name]
    [group] = breach_groups(plan)
    assert len(group.breaches) == len(plan.audit.breaches)
    application = replace(plan.application, blends={"Rosa": group.relaxed.blend})
    audit = replace(plan, application=application, settings=group.relaxed.settings).audit
    assert (audit.breaches, audit.faults) == ([], ())


def test_every_rule_is_tried():
    broken = [breach.rule for plan in PLANS.values() for breach in plan.audit.breaches]
    assert all(rule in broken for rule in RULES)

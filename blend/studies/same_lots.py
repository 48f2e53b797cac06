"""A simulated team that keeps to its last mix and its lots: the rival where nothing was issued."""

from __future__ import annotations

from dataclasses import replace

from blend.domain.by_lot import as_planned
from blend.domain.case import Application, Case
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.lots.methods import LotPlanner
from blend.planning.lots.parameters import PARAMETERS
from blend.planning.progress import Progress, part, silent
from blend.planning.solver import Solver

DESCRIPTION = Text(
    "The simulated team is a rule, not what any mill did. It copies the last mix, and when a lot runs out it takes the lots that keep the means nearest. It has the model's rules and warehouse, and does not look at what is left in stock."
)
MOST_APPLICATIONS = 60
# It minds its means just so much that, on lot averages, it is about as steady as a real mill: see docs/results.md.
HABITS = replace(
    PARAMETERS, follows_stock=False, spread_weight=0, class_weight=0, changed_bale=0.06, aim_weight=0.7
)


def can_simulate(case: Case) -> bool:
    """Has the case a bale list, deliveries and demand to come, and no record of what was taken?"""
    first = case.applications[0]
    has_season = first.bale_list and first.orders and case.coming_orders and case.deliveries
    return bool(has_season) and len(case.applications) == 1 and not first.consumed


def habits_under(settings: Settings) -> Settings:
    """Of the mill's settings, the team shares the warehouse and the steps."""
    usual = Settings()
    own = {
        name: getattr(usual, name)
        for name in ("method", "fewer_stops", "cost_weight", "factors", "steadiness")
    }
    return replace(settings, plan_by="lot", lookahead=False, **own)


def team_plan(application: Application, settings: Settings, progress: Progress = silent) -> Plan:
    """The stock must hold the bales ordered."""
    settings = habits_under(settings)
    return LotPlanner(
        as_planned(application, settings), settings, Solver.of(settings, progress), HABITS
    ).plan()


def history_to_replay(case: Case, settings: Settings, progress: Progress = silent) -> tuple[Application, ...]:
    """The case's own history or, failing that, the simulated team's season up to the last demand given."""
    if not can_simulate(case):
        return case.applications
    first = case.applications[0]
    application = first.expecting(replace(case.expected(first, first.number), orders=first.orders))
    season, numbers = [], range(first.number, max(case.coming_orders) + 1)[:MOST_APPLICATIONS]
    for index, number in enumerate(numbers):
        if application.bales_ordered > sum(application.stock.values()):
            break
        report = part(progress, index, len(numbers), Text("Simulating the team"))
        made = (
            team_plan(application, settings, report)
            if application.orders
            else Plan(application, settings, {})
        )
        season.append(
            replace(
                made.application,
                date=case.dates.get(number),
                consumed=replace(made.consumption, simulated=True),
            )
        )
        application = made.next_application.expecting(case.expected(first, number + 1))
    return tuple(season) or case.applications

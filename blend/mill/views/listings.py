"""The parallel run's tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise

from blend.domain.case import Blend
from blend.domain.plan import Plan
from blend.domain.tally import Tally
from blend.i18n import _, day
from blend.mill.parallel import scoreboard
from blend.mill.parallel.decision import STATES, Decision
from blend.mill.parallel.scoreboard import Pair
from blend.mill.record import Record
from blend.mill.storage.ledger import Ledger
from blend.mill.summary import Summary
from blend.reports.listings.listing import Heading, Listing
from blend.reports.listings.plan_listings import compared_recipes_listing
from blend.reports.listings.specification_listings import changes_listing
from blend.studies.scorecard import leading_rows


def sides_named(team: Tally, model: Tally, simulated: bool = False) -> dict[str, Tally]:
    return {_("Simulated team") if simulated else _("Team"): team, _("Model"): model}


def findings_listing(decision: Decision) -> Listing:
    rows: list[list[object]] = [
        [str(each.wish), str(STATES[each.state]), str(each.figures)] for each in decision.findings
    ]
    return Listing(_("What would convince us"), [_("Criterion"), _("Situation"), _("Figures")], rows)


def differences_listing(pairs: Sequence[Pair]) -> Listing:
    rows = []
    for row in leading_rows(*scoreboard.totals(pairs)).values():
        difference = scoreboard.difference(pairs, row)
        interval = difference.interval and _(
            "{low:.2f} to {high:.2f}", low=difference.interval[0], high=difference.interval[1]
        )
        rows.append([str(row.title), difference.mean, interval, str(difference.verdict)])
    return Listing(
        _("The model's figure minus the team's, on average per application"),
        [_("Score"), Heading(_("Difference"), decimals=2), _("95% interval"), _("What it shows")],
        rows,
    )


def groups_listing(by: str, groups: Mapping[str, Sequence[Pair]]) -> Listing:
    """Each score is written as "team | model"."""
    totals = {name: scoreboard.totals(pairs) for name, pairs in groups.items()}
    scores = list(
        leading_rows(*scoreboard.totals([pair for pairs in groups.values() for pair in pairs])).values()
    )
    rows = [
        [
            name or _("not given"),
            len(groups[name]),
            *(f"{row.shown(team)} | {row.shown(model)}" for row in scores),
        ]
        for name, (team, model) in totals.items()
    ]
    columns = [str(scoreboard.GROUPINGS[by]), _("Applications"), *(str(row.title) for row in scores)]
    return Listing(_("Team | model, under one audit"), columns, rows)


def when(record: Record | Summary) -> str:
    return f"{day(record.time)} {record.time:%H:%M}"


def mixes_listing(record: Record) -> Listing:
    if record.model.by_lot and (laid := record.team_choice.laydowns):
        team_plan = Plan(
            record.application, record.model.settings, record.application.real_mixes, laydowns=laid
        )
        return compared_recipes_listing({_("Team"): team_plan, _("Model"): record.model})
    team, model = record.application.real_mixes or {"": record.team_choice.total}, record.model.mixes
    rows = [
        [
            name or _("All blends together"),
            pile.code,
            pile.origin,
            team.get(name, {}).get(pile),
            model.get(name, {}).get(pile),
            _("Model") if name in record.from_model else _("Team"),
        ]
        for name in {**team, **model}
        for pile in record.application.scheme.piles_in_order({**team.get(name, {}), **model.get(name, {})})
    ]
    return Listing(
        _("The team's mix and the model's, by pile"),
        [_("Blend"), _("Code"), _("Origin"), _("Team"), _("Model"), _("Whose was released")],
        rows,
    )


def dated_changes(ledger: Ledger, summaries: Sequence[Summary]) -> Listing:
    """Reads only the releases on either side of a change."""

    @cache
    def blends(number: int) -> Mapping[str, Blend]:
        return ledger.revisions(number)[-1].application.blends

    rows = []
    for before, after in pairwise(summaries):
        if before.rules != after.rules:
            old, new = blends(before.number), blends(after.number)
            rows += [
                [after.date or after.time.date(), after.number, after.author, name, *row]
                for name in {**old, **new}
                for row in changes_listing(old.get(name, Blend(name, 0)), new.get(name, Blend(name, 0))).rows
            ]
    columns = [_("Date"), _("Application"), _("Recorded by"), _("Blend"), _("Class"), _("Column")]
    return Listing(_("Changes to blends and limits"), [*columns, _("Before"), _("After")], rows)

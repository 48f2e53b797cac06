"""The parallel run's tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise

from blend.domain.case import Blend
from blend.domain.plan import Plan
from blend.i18n import _, day, shown
from blend.mill.parallel import scoreboard
from blend.mill.parallel.scoreboard import Pair
from blend.mill.record import Record
from blend.mill.storage.ledger import Ledger
from blend.mill.summary import WHOLE_MILL, Scores, Summary
from blend.reports.listings.listing import Heading, Listing
from blend.reports.listings.plan_listings import compared_recipes_listing
from blend.reports.listings.specification_listings import changes_listing


def score_names(whole_mill: bool = True) -> dict[str, str]:
    """Drift belongs to the stock, which the plants and blends share, so a part of the mill has none."""
    return ({"drift": _("Drift")} if whole_mill else {}) | {
        "mix_change": _("Mix change (%)"),
        "largest_step": _("Largest step (points)"),
        "breaches": _("Breaches"),
    }


def _sides(team: object, model: object, whole_mill: bool) -> list[str]:
    """Writes each score as "team | model"."""
    return [
        " | ".join(shown(getattr(side, name, None), int(name != "breaches")) for side in (team, model))
        for name in score_names(whole_mill)
    ]


def day_listing(team: Scores, model: Scores) -> Listing:
    rows = [
        [
            *([_("All blends together")] if scope == WHOLE_MILL else [scope[1], ""]),
            *_sides(team.get(scope), model.get(scope), scope == WHOLE_MILL),
        ]
        for scope in {**model, **team}
        if scope[0] != "plant"
    ]
    return Listing(_("Team | model, under one audit"), [_("Blend"), *score_names().values()], rows)


def differences_listing(pairs: Sequence[Pair], whole_mill: bool = True) -> Listing:
    rows = []
    for score, name in score_names(whole_mill).items():
        difference = scoreboard.difference(pairs, score)
        interval = (
            _("{low:.2f} to {high:.2f}", low=difference.interval[0], high=difference.interval[1])
            if difference.interval
            else None
        )
        rows.append([name, difference.mean, interval, str(difference.verdict)])
    return Listing(
        _("The model's figure minus the team's, on average per application"),
        [_("Score"), Heading(_("Difference"), decimals=2), _("95% interval"), _("What it shows")],
        rows,
    )


def groups_listing(by: str, groups: Mapping[str, Sequence[Pair]], whole_mill: bool = True) -> Listing:
    whole_mill = whole_mill and by not in ("plant", "blend")
    rows = [
        [
            name or _("not given"),
            len(pairs),
            *_sides(
                scoreboard.total([pair.team for pair in pairs]),
                scoreboard.total([pair.model for pair in pairs]),
                whole_mill,
            ),
            scoreboard.released_pct(pairs),
        ]
        for name, pairs in groups.items()
    ]
    columns: list[Heading | str] = [
        str(scoreboard.GROUPINGS[by]),
        _("Applications"),
        *score_names(whole_mill).values(),
        Heading(_("Released from the model (%)"), decimals=0),
    ]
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

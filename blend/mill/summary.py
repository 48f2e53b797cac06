"""A record's scores, worked out once and stored, so that the scoreboard needs no audit."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from blend.digest import digest
from blend.domain.audit import Audit
from blend.domain.case import Application, Consumption
from blend.domain.readings import Means
from blend.domain.settings import Settings
from blend.domain.tally import Tally, tally_of
from blend.mill.record import Record

Scope = tuple[str, str]  # ("plant", name), ("blend", name) or WHOLE_MILL
WHOLE_MILL: Scope = ("mill", "")


Scores = dict[Scope, Tally]


def _scopes(application: Application, blends: list[str]) -> Iterator[tuple[Scope, list[str]]]:
    for plant in dict.fromkeys(application.blends[name].plant for name in blends):
        yield ("plant", plant), [name for name in blends if application.blends[name].plant == plant]
    for name in blends:
        yield ("blend", name), [name]


def scores_of(application: Application, audit: Audit, consumed: Consumption, settings: Settings) -> Scores:
    scopes = [(WHOLE_MILL, None), *_scopes(application, list(audit.mixes))] if audit.taken else []
    return {
        scope: tally_of(application, audit, consumed, settings, names).on_shared_stock()
        for scope, names in scopes
    }


@dataclass(frozen=True)
class Summary:
    """Holds a record's scores and who made it, without its stock, limits and mixes."""

    number: int
    revision: int
    token: str
    date: datetime.date | None
    time: datetime.datetime
    author: str
    note: str
    rules: str  # a digest of the blends and their limits, which tells when they changed
    team_scores: Scores = field(default_factory=dict)  # in a parallel run
    model_scores: Scores = field(default_factory=dict)
    blends: tuple[str, ...] = ()  # that were released, also if all their mixes were returned
    from_model: frozenset[str] = frozenset()
    orders: Mapping[str, int] = field(default_factory=dict)
    bales: int = 0  # released
    breaches: int | None = None  # in what was released
    # By side and blend, mix by mix.
    means: Mapping[str, Mapping[str, list[Means]]] = field(default_factory=dict)
    reason: str = ""
    voided: bool = False
    opening: int | None = None
    corrected_after: int = 0
    corrected_at: int = 0
    unlaid: int | None = None  # mixes that are not known to be laid
    outdated: bool = False  # it was planned and scored on previous mixes that were corrected afterwards

    def renamed(self, now: Callable[[str], str]) -> Summary:
        def scores(by_scope: Scores) -> Scores:
            return {
                (kind, now(name) if kind == "blend" else name): each
                for (kind, name), each in by_scope.items()
            }

        return replace(
            self,
            orders={now(name): mixes for name, mixes in self.orders.items()},
            means={
                side: {now(name): each for name, each in means.items()} for side, means in self.means.items()
            },
            team_scores=scores(self.team_scores),
            model_scores=scores(self.model_scores),
            blends=tuple(map(now, self.blends)),
            from_model=frozenset(map(now, self.from_model)),
        )


_AS_RECORDED = [
    "revision",
    "token",
    "time",
    "author",
    "note",
    "reason",
    "from_model",
    "voided",
    "opening",
    "corrected_after",
    "corrected_at",
]


def _means(audit: Audit) -> dict[str, list[Means]]:
    return {
        name: [{reading: round(mean, 4) for reading, mean in each.means.items()} for each in mix.measured]
        for name, mix in audit.mixes.items()
        if mix.measured
    }


def _rules(record: Record) -> str:
    blends = sorted(record.application.blends.values(), key=lambda blend: blend.name)
    rules = [
        (b.name, b.size, sorted(b.mean_ranges.items()), sorted(b.limits.items()))
        + ((sorted(b.targets.items()), b.max_lot_pct) if b.targets or b.max_lot_pct else ())
        + ((sorted(b.shares.items()), b.max_lots) if b.shares or b.max_lots else ())
        for b in blends
    ]
    return digest(repr(rules), 16)


def summary_of(record: Record) -> Summary:
    application, model = record.application, record.model
    audits = {
        "team": record.team_audit,
        "model": record.model.audit,
        "released": record.plan and record.plan.audit,
    }
    return Summary(
        **{name: getattr(record, name) for name in _AS_RECORDED},
        number=record.number,
        date=application.date,
        rules=_rules(record),
        team_scores=scores_of(application, record.team_audit, record.team_choice, model.settings),
        model_scores=scores_of(model.application, model.audit, model.consumption, model.settings)
        if application.consumed
        else {},
        blends=tuple(application.orders),
        orders=record.as_history.orders,
        unlaid=sum(record.as_history.orders.values()) - len(record.laid_mixes),
        bales=sum(record.as_history.consumed.total.values()) if record.as_history.consumed else 0,
        breaches=len(record.plan.audit.breaches) if record.plan else None,
        means={side: _means(audit) for side, audit in audits.items() if audit},
    )

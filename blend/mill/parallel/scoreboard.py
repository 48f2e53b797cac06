"""The running score of the team against the model."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

from blend.domain.tally import Tally
from blend.i18n import Text
from blend.mill.summary import WHOLE_MILL, Scope, Scores, Summary
from blend.studies.scorecard import Row

ENOUGH = 8  # applications, below which no interval is given
GROUPINGS = {"plant": Text("Plant"), "blend": Text("Blend"), "week": Text("Week"), "month": Text("Month")}


class Pair(NamedTuple):
    summary: Summary
    team: Tally
    model: Tally


@dataclass(frozen=True)
class Difference:
    """Holds the mean of the model's score less the team's, over applications, with its 95% interval."""

    count: int
    mean: float | None
    interval: tuple[float, float] | None

    @property
    def verdict(self) -> Text:
        if self.interval is None:
            return Text(
                "Too few applications to tell: {count} of at least {enough}.", count=self.count, enough=ENOUGH
            )
        if self.interval[1] < 0:
            return Text("The model's is lower.")
        return Text("The team's is lower.") if self.interval[0] > 0 else Text("No clear difference yet.")


def _student(freedom: int) -> float:
    """Returns the 97.5% point of Student's t, by Fisher's series.

    It is within 0.001 from seven degrees of freedom up.
    """
    z = NormalDist().inv_cdf(0.975)
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
    )
    return z + sum(term / freedom**power for power, term in enumerate(terms, 1))


def difference(pairs: Iterable[Pair], row: Row) -> Difference:
    both = ((row.value(pair.model), row.value(pair.team)) for pair in pairs)
    gaps = [model - team for model, team in both if model is not None and team is not None]
    if len(gaps) < ENOUGH:
        return Difference(len(gaps), fmean(gaps) if gaps else None, None)
    mean, margin = fmean(gaps), _student(len(gaps) - 1) * stdev(gaps) / math.sqrt(len(gaps))
    return Difference(len(gaps), mean, (mean - margin, mean + margin))


def paired(
    summaries: Iterable[Summary], model: Mapping[int, Scores], scope: Scope = WHOLE_MILL
) -> list[Pair]:
    """Pairs the two sides' scores, for the applications in which both made something within the scope."""
    return [
        Pair(summary, summary.team_scores[scope], model[summary.number][scope])
        for summary in summaries
        if scope in summary.team_scores and scope in model.get(summary.number, ())
    ]


def same_day(summaries: Sequence[Summary]) -> list[Pair]:
    return paired(summaries, {summary.number: summary.model_scores for summary in summaries})


def scopes(summaries: Iterable[Summary]) -> list[Scope]:
    return sorted(
        {scope for summary in summaries for scope in summary.team_scores if scope[1]},
        key=lambda scope: (scope[0] != "plant", scope[1]),
    )


def grouped(
    summaries: Sequence[Summary], model: Mapping[int, Scores], scope: Scope, by: str
) -> dict[str, list[Pair]]:
    """Groups the pairs. Periods keep to the scope, while every plant or blend is listed."""
    if by in ("plant", "blend"):
        names = sorted({name for summary in summaries for kind, name in summary.team_scores if kind == by})
        return {name: pairs for name in names if (pairs := paired(summaries, model, (by, name)))}
    periods = defaultdict(list)
    for pair in paired(summaries, model, scope):
        date = pair.summary.date
        periods[date.strftime("%Y-%m" if by == "month" else "%G/%V") if date else ""].append(pair)
    return dict(periods)


def totals(pairs: Sequence[Pair]) -> tuple[Tally, Tally]:
    return sum((pair.team for pair in pairs), Tally()), sum((pair.model for pair in pairs), Tally())


def released_pct(pairs: Sequence[Pair]) -> float | None:
    """Returns how often a blend's released mix was the model's, in percent."""
    blends = sum(len(pair.summary.blends) for pair in pairs)
    return 100 * sum(len(pair.summary.from_model) for pair in pairs) / blends if blends else None

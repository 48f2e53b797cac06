"""The one scorecard: the same rows for any sides, and what they come to in a sentence. Lower is better in all."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from blend.domain.readings import reading_called
from blend.domain.tally import Figures, Tally
from blend.i18n import Text, shown

STEADINESS, RULES, STOCK = (
    Text("steadiness"),
    Text("keeping the rules"),
    Text("keeping the stock's composition"),
)
WAREHOUSE, MONEY = Text("the warehouse's work"), Text("the cost of the cotton used")
SLIGHT = 0.1  # of the larger figure
_WORDS = {
    -2: Text("better"),
    -1: Text("slightly better"),
    0: Text("the same"),
    1: Text("slightly worse"),
    2: Text("worse"),
}


class Row(NamedTuple):
    subject: Text
    title: Text
    value: Callable[[Tally], float | None]
    decimals: int
    slight: float  # a difference below this is slight, however large a part it is
    part: float = SLIGHT

    def shown(self, tally: Tally) -> str:
        return shown(self.value(tally), self.decimals)

    def against(self, tally: Tally, rival: Tally) -> int | None:
        """From -2 for better to 2 for worse. Figures that are shown alike are the same."""
        own, other = self.value(tally), self.value(rival)
        if own is None or other is None:
            return None
        if round(own, self.decimals) == round(other, self.decimals):
            return 0
        return (1 if own > other else -1) * (
            1 if abs(own - other) < max(self.slight, self.part * max(own, other)) else 2
        )

    def verdict(self, tally: Tally, rival: Tally) -> Text | str:
        return "" if (standing := self.against(tally, rival)) is None else _WORDS[standing]


CHANGE = Row(
    STEADINESS, Text("Mean change from mix to mix (% of the step allowed)"), lambda t: t.change_pct, 1, 2
)
MIX_CHANGE = Row(STEADINESS, Text("Mix change (%)"), lambda t: t.mix_change.mean, 1, 1)
CLASS_STEP = Row(STEADINESS, Text("Largest step (points)"), lambda t: t.class_step.largest, 1, 2)
BREACHES = Row(RULES, Text("Breaches of the mill's rules"), lambda t: t.breaches.sum, 0, 0)
MOVED = Row(STOCK, Text("The stock's move from start to end (points)"), lambda t: t.stock_moved, 1, 2)
DRIFT = Row(STOCK, Text("Drift"), lambda t: t.drift.sum, 2, 1)
LAG = Row(STOCK, Text("Lag of the means behind the stock's (deviations)"), lambda t: t.lag.mean, 2, 0.05)
VISITED = Row(WAREHOUSE, Text("Lots to visit in an application"), lambda t: t.visited.mean, 1, 1)
LOTS = Row(WAREHOUSE, Text("Lots in a mix"), lambda t: t.lots.mean, 1, 1)
CHANGEOVER = Row(WAREHOUSE, Text("Changeover (%)"), lambda t: t.changeover.mean, 1, 2)
OPEN_LOTS = Row(WAREHOUSE, Text("Lots left open"), lambda t: t.open_lots, 0, 2)
PILES = Row(WAREHOUSE, Text("Piles in a mix"), lambda t: t.piles.mean, 1, 1)
COST = Row(MONEY, Text("Cost per kg"), lambda t: t.cost_per_kg, 3, 0, 0.005)


def _of_reading(reading: str) -> Iterator[Row]:
    called, none = reading_called(reading), Figures()
    mean, largest = (
        Text("{reading}: mean change", reading=called.title),
        Text("{reading}: largest change", reading=called.title),
    )
    slight = (called.suggested_step or 0) / 50
    yield Row(STEADINESS, mean, lambda t: t.changes.get(reading, none).mean, 3, slight)
    yield Row(STEADINESS, largest, lambda t: t.changes.get(reading, none).largest, 3, 5 * slight)


def rows_for(sides: Sequence[Tally]) -> list[Row]:
    """Those that any side has. The first of each subject speaks for it."""
    readings = dict.fromkeys(reading for side in sides for reading in side.of_step)
    by_class = [MIX_CHANGE, CLASS_STEP] if not all(side.of_step for side in sides) else []
    rows = [
        *(CHANGE, *by_class, *(row for reading in readings for row in _of_reading(reading))),
        *(BREACHES, MOVED, DRIFT, LAG, VISITED, LOTS, CHANGEOVER, OPEN_LOTS),
        *([] if all(side.lots.count for side in sides) else [PILES]),
        COST,
    ]
    return [row for row in rows if any(row.value(side) is not None for side in sides)]


def leading_rows(rival: Tally, model: Tally) -> dict[Text, Row]:
    known = (row for row in rows_for([rival, model]) if row.against(model, rival) is not None)
    leading: dict[Text, Row] = {}
    for row in known:
        leading.setdefault(row.subject, row)
    return leading


def _listed(subjects: list[Text]) -> list[Text]:
    if len(subjects) < 2:
        return subjects
    return [Text("{some} and {last}", some=subjects[:-1], last=subjects[-1])]


def headline(rival: Tally, model: Tally) -> Text:
    if not model.applications:
        return Text("No application has both a plan and real mixes to compare it with.")
    standings = {subject: row.against(model, rival) for subject, row in leading_rows(rival, model).items()}
    better, worse = (
        _listed([subject for subject, standing in standings.items() if standing == end]) for end in (-2, 2)
    )
    if better and worse:
        said = Text("The model is better at {better}, and worse at {worse}", better=better, worse=worse)
    elif better:
        said = Text("The model is better at {better}", better=better)
    else:
        said = (
            Text("The model is worse at {worse}", worse=worse)
            if worse
            else Text("Little differs between the two sides")
        )
    return Text("{said} (applications compared: {count}).", said=said, count=model.applications)


def scores_json(tally: Tally) -> dict[str, Any]:
    """These keys are a contract: add, never rename."""
    return {
        "mean_change": {reading: each.mean for reading, each in tally.changes.items()} or None,
        "largest_change": {reading: each.largest for reading, each in tally.changes.items()} or None,
        "mix_change": tally.mix_change.mean,
        "breaches": None if tally.breaches.sum is None else round(tally.breaches.total),
        "drift": tally.drift.sum,
        "lots_per_mix": tally.lots.mean,
        "lots_per_application": tally.visited.mean,
        "changeover_pct": tally.changeover.mean,
        "cost_per_kg": tally.cost_per_kg,
    }

"""The control chart: a reading's mean from mix to mix, with its range and its jumps."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from blend.domain.audit import Audit
from blend.domain.case import Application
from blend.domain.readings import NO_TARGET, Target, reading_called
from blend.domain.rules.bounds import TOLERANCE
from blend.i18n import _, day, number
from blend.reports.figures.style import BREACH, MILL, MODEL, NEUTRAL, SIMULATED, Chart, chart, safe
from blend.reports.listings.listing import Heading, Listing

MOST_TICKS = 10
MOST_MARKERS = 120  # beyond that, a plain line reads better


class Look(NamedTuple):
    colour: str
    symbol: str
    dash: str


AS_MODEL, AS_MILL = Look(MODEL, "circle", "solid"), Look(MILL, "square", "dash")
AS_SIMULATED, AS_PLANNED = Look(SIMULATED, "diamond", "dot"), Look(MODEL, "circle-open", "dot")
AS_RELEASED = Look(MILL, "square", "solid")


class MixMean(NamedTuple):
    """One mix's mean of one reading, and what it is held against."""

    application: int
    mix: int
    mean: float
    before: float | None = None  # the mean of the mix before
    target: Target = NO_TARGET
    date: datetime.date | None = None
    tolerance: float = TOLERANCE

    @property
    def change(self) -> float | None:
        return None if self.before is None else abs(self.mean - self.before)

    @property
    def outside(self) -> bool:
        return self._above(self.target.min, self.mean) or self._above(self.mean, self.target.max)

    @property
    def jumped(self) -> bool:
        return self._above(self.change, self.target.max_step)

    def _above(self, value: float | None, bound: float | None) -> bool:
        return value is not None and bound is not None and value > bound + self.tolerance


class Run(NamedTuple):
    """One side's mixes of a blend, in turn."""

    name: str
    means: Sequence[MixMean]
    look: Look = AS_MODEL
    continues: bool = False  # its line starts from the end of the run before


def audited_means(application: Application, audit: Audit, blend: str, reading: str) -> list[MixMean]:
    if blend not in audit.mixes:
        return []
    target = audit.briefs[blend].targets.get(reading, NO_TARGET)
    return [
        MixMean(application.number, mix.number, mean, mix.before.get(reading), target, application.date)
        for mix in audit.mixes[blend].measured
        if (mean := mix.means.get(reading)) is not None
    ]


class _Axis:
    """Gives each mix its place, which the sides share. The mix before the first stands at -1."""

    def __init__(self, means: Sequence[MixMean]) -> None:
        keys = sorted({(each.application, each.mix) for each in means})
        self._places = {key: place for place, key in enumerate(keys)}
        self._dates: dict[int, datetime.date] = {}
        latest = datetime.date.min
        for application, date in sorted({each.application: each.date for each in means if each.date}.items()):
            if date >= latest:  # the demand's date may have passed by the time that it is planned
                self._dates[application] = latest = date
        self.is_one_application = len({application for application, _mix in keys}) == 1

    def __len__(self) -> int:
        return len(self._places)

    def places(self, means: Sequence[MixMean]) -> list[int]:
        return [self._places[each.application, each.mix] for each in means]

    def label(self, each: MixMean) -> str:
        if self.is_one_application:
            return _("Mix {number:d}", number=each.mix)
        label = _("Application {number:d}, mix {mix:d}", number=each.application, mix=each.mix)
        return f"{label} ({day(date)})" if (date := self._dates.get(each.application)) else label

    def layout(self) -> dict[str, Any]:
        if self.is_one_application:
            ticks = {place: _("Mix {number:d}", number=mix) for (_number, mix), place in self._places.items()}
            ticks = {-1: _("Mix before")} | ticks
        else:
            starts = {number: place for (number, _mix), place in reversed(self._places.items())}
            ticks = {
                place: f"{number}<br>{day(self._dates[number])}" if number in self._dates else str(number)
                for number, place in sorted(starts.items())
            }
        shown = list(ticks)[:: math.ceil(len(ticks) / MOST_TICKS) or 1]
        return {"tickvals": shown, "ticktext": [ticks[place] for place in shown], "zeroline": False}


def _joined(
    places: Sequence[int], values: Sequence[float], labels: Sequence[str], means: Sequence[MixMean]
) -> Iterator[tuple[int, float | None, str]]:
    """A line joins a mix to the one that it was held against. In a parallel run that may be the other side's."""
    befores = [*[None] * (len(places) - len(means)), *(each.before for each in means)]
    for index, (place, value, label, before) in enumerate(zip(places, values, labels, befores, strict=True)):
        if index and before is not None and abs(before - values[index - 1]) > means[0].tolerance:
            yield from ((place - 1, None, ""), (place - 1, before, _("Mix before")))
        yield place, value, label


def means_chart(blend: str, reading: str, runs: Sequence[Run]) -> Chart:
    called, figure = reading_called(reading), go.Figure()
    runs = [run for run in runs if run.means]
    means = [each for run in runs for each in run.means]
    axis = _Axis(means)
    if axis.is_one_application:
        _draw_steps(figure, axis, runs[0].means)
    for index, run in enumerate(runs):
        places, values = axis.places(run.means), [each.mean for each in run.means]
        labels = [axis.label(each) for each in run.means]
        line = {"color": run.look.colour, "dash": run.look.dash}
        if run.continues and index:
            last = runs[index - 1].means[-1:]
            joint = {"x": [*axis.places(last), places[0]], "y": [last[0].mean, values[0]]}
            figure.add_scatter(**joint, mode="lines", line=line, showlegend=False, hoverinfo="skip")
        elif places[0] == 0 and (before := run.means[0].before) is not None:
            places, values, labels = [-1, *places], [before, *values], [_("Mix before"), *labels]
        x, y, text = zip(*_joined(places, values, labels, run.means), strict=True)
        figure.add_scatter(
            name=safe(run.name),
            mode="lines+markers" if len(axis) <= MOST_MARKERS or len(places) == 1 else "lines",
            x=list(x),
            y=list(y),
            text=list(text),
            line=line,
            marker={"symbol": run.look.symbol, "size": 9 if axis.is_one_application else 6},
            hovertemplate=f"%{{text}}: %{{y:.{called.decimals}f}}",
        )
    for run in runs:
        _mark_breaches(figure, axis, run, named=len(runs) > 1)
    _draw_ranges(figure, axis, runs)
    data = Listing(
        _("{blend}: {reading}, mix by mix", blend=blend, reading=called.title),
        [_("Result"), _("Mix"), Heading(_("Mean"), called.decimals), _("Out of range"), _("Jump")],
        [
            [run.name, axis.label(each), each.mean, each.outside, each.jumped]
            for run in runs
            for each in run.means
        ],
    )
    across = "" if axis.is_one_application else _("Application")
    layout = {"xaxis": axis.layout(), "yaxis": _a_step_tall(means), "showlegend": True}
    return chart(figure, data, 300 if axis.is_one_application else 340, across, str(called.title), **layout)


def _a_step_tall(means: Sequence[MixMean]) -> Mapping[str, Any]:
    """The axis spans at least a step either way, so that a tiny move does not look large."""
    if not means:
        return {}
    last = means[-1]
    step = last.target.max_step or 0
    return {"autorangeoptions": {"include": [last.mean - step, last.mean + step]}} if step else {}


def _draw_steps(figure: go.Figure, axis: _Axis, means: Sequence[MixMean]) -> None:
    if held := [
        (each, each.before, step) for each in means if (step := each.target.max_step) and each.before
    ]:
        figure.add_bar(
            name=_("Step allowed"),
            x=axis.places([each for each, _before, _step in held]),
            base=[before - step for _each, before, step in held],
            y=[2 * step for _each, _before, step in held],
            width=0.25,
            marker={"color": NEUTRAL, "opacity": 0.25},
            hoverinfo="skip",
        )


def _draw_ranges(figure: go.Figure, axis: _Axis, runs: Sequence[Run]) -> None:
    """An end of a range is drawn along the mixes that it held for."""
    places: dict[tuple[str, float], list[int]] = {}
    for each in (each for run in runs for each in run.means):
        for word, end in ((_("Minimum"), each.target.min), (_("Maximum"), each.target.max)):
            if end is not None:
                places.setdefault((word, end), []).extend(axis.places([each]))
    for (word, end), along in places.items():
        figure.add_scatter(
            mode="lines+text",
            x=[min(along) - 0.5, max(along) + 0.5],
            y=[end, end],
            text=["", f"{word} {number(end)}"],
            textposition="bottom left" if word == _("Minimum") else "top left",
            line={"color": NEUTRAL, "dash": "dash"},
            showlegend=False,
            hoverinfo="skip",
            cliponaxis=False,
        )


def _mark_breaches(figure: go.Figure, axis: _Axis, run: Run, named: bool) -> None:
    means = run.means
    for name, symbol, marked in (
        (_("Out of range"), "x", [each for each in means if each.outside]),
        (_("Jump beyond the step"), "triangle-up-open", [each for each in means if each.jumped]),
    ):
        if marked:
            figure.add_scatter(
                name=f"{name}: {safe(run.name)}" if named else name,
                mode="markers",
                x=axis.places(marked),
                y=[each.mean for each in marked],
                marker={
                    "color": BREACH,
                    "symbol": symbol,
                    "size": 12 if symbol == "x" else 20,
                    "line": {"width": 0 if symbol == "x" else 2},
                },
                hoverinfo="name",
            )

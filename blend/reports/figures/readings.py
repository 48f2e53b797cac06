"""A reading's mean from mix to mix, with its range and its jumps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from blend.domain.plan import Plan
from blend.domain.readings import NO_TARGET, Target, reading_called
from blend.domain.rules.kind import TOLERANCE
from blend.i18n import _, number
from blend.reports.figures.style import BREACH, MILL, MODEL, NEUTRAL, SIMULATED, Chart, chart, safe
from blend.reports.listing import Heading, Listing

_LOOKS = ((MODEL, "circle", "solid"), (MILL, "square", "dash"), (SIMULATED, "diamond", "dot"))


class Run(NamedTuple):
    """One side's mixes of a blend, in turn."""

    name: str
    means: Sequence[tuple[str, float]]  # each mix's label, which the sides share, and its mean
    target: Target = NO_TARGET
    before: float | None = None  # the mean of the mix before the first; it is drawn and not judged


class _Point(NamedTuple):
    label: str
    mean: float
    previous: float | None = None
    outside: bool = False
    jumped: bool = False


def run_of(plan: Plan, name: str, blend: str, reading: str) -> Run:
    mixes = plan.audit.mixes[blend].measured
    return Run(
        name,
        [
            (_("Mix {number:d}", number=mix.number), mix.means[reading])
            for mix in mixes
            if reading in mix.means
        ],
        plan.audit.briefs[blend].targets.get(reading, NO_TARGET),
        mixes[0].before.get(reading) if mixes else None,
    )


def _points(run: Run) -> Iterator[_Point]:
    def above(value: float | None, bound: float | None) -> bool:
        return value is not None and bound is not None and value > bound + TOLERANCE

    previous, target = run.before, run.target
    if previous is not None:
        yield _Point(_("Mix before"), previous)
    for label, mean in run.means:
        jumped = previous is not None and above(abs(mean - previous), target.max_step)
        yield _Point(label, mean, previous, above(target.min, mean) or above(mean, target.max), jumped)
        previous = mean


def means_chart(blend: str, reading: str, runs: Sequence[Run]) -> Chart:
    """The first side's steps are drawn as bars, which also keep a tiny move from looking large."""
    called, figure = reading_called(reading), go.Figure()
    sides = [list(_points(run)) for run in runs]
    if runs and (step := runs[0].target.max_step):
        held = {safe(point.label): point.previous for point in sides[0] if point.previous is not None}
        figure.add_bar(
            name=_("Step allowed"),
            x=list(held),
            base=[previous - step for previous in held.values()],
            y=[2 * step] * len(held),
            width=0.25,
            marker={"color": NEUTRAL, "opacity": 0.25},
            hoverinfo="skip",
        )
    for index, (run, points) in enumerate(zip(runs, sides, strict=True)):
        colour, symbol, dash = _LOOKS[index % len(_LOOKS)]
        figure.add_scatter(
            name=safe(run.name),
            mode="lines+markers",
            x=[safe(point.label) for point in points],
            y=[point.mean for point in points],
            line={"color": colour, "dash": dash},
            marker={"symbol": symbol, "size": 9},
            hovertemplate=f"%{{x}}: %{{y:.{called.decimals}f}}",
        )
    _mark_breaches(figure, [point for points in sides for point in points])
    ends = {(run.target.min, _("Minimum")) for run in runs} | {(run.target.max, _("Maximum")) for run in runs}
    for end, word in sorted((end, word) for end, word in ends if end is not None):
        figure.add_hline(
            end, line={"color": NEUTRAL, "dash": "dash"}, annotation_text=f"{word} {number(end)}"
        )
    data = Listing(
        _("{blend}: {reading}, mix by mix", blend=blend, reading=called.title),
        [_("Result"), _("Mix"), Heading(_("Mean"), called.decimals), _("Out of range"), _("Jump")],
        [
            [run.name, point.label, point.mean, point.outside, point.jumped]
            for run, points in zip(runs, sides, strict=True)
            for point in points
        ],
    )
    labels = dict.fromkeys(safe(p.label) for points in sorted(sides, key=len, reverse=True) for p in points)
    across = {"type": "category", "categoryorder": "array", "categoryarray": list(labels)}
    return chart(figure, data, 300, y=str(called.title), xaxis=across, showlegend=True)


def _mark_breaches(figure: go.Figure, points: Sequence[_Point]) -> None:
    for name, symbol, marked in (
        (_("Out of range"), "x", [point for point in points if point.outside]),
        (_("Jump"), "triangle-up-open", [point for point in points if point.jumped]),
    ):
        if marked:
            figure.add_scatter(
                name=name,
                mode="markers",
                x=[safe(point.label) for point in marked],
                y=[point.mean for point in marked],
                marker={"color": BREACH, "symbol": symbol, "size": 13 if symbol == "x" else 22},
                hoverinfo="name",
            )

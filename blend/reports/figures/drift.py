"""Charts of drift over a history."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from blend.domain.classes import CHARACTERISTIC_NAMES, Bales, by_class, shares
from blend.i18n import _, number
from blend.reports.figures.lines import START, Point, line_panels
from blend.reports.figures.plan import hover
from blend.reports.figures.style import BREACH, MILL, MODEL, NEUTRAL, SIMULATED, Chart, chart, safe
from blend.reports.listings.listing import Heading, Listing
from blend.studies.replay import Outcome, Replay
from blend.studies.replay_summary import MODEL as MODEL_NAME
from blend.studies.story import stocks
from blend.studies.sweeps import Trial


def _by_application(data: Listing, colours: Sequence[str], y: str) -> Chart:
    """Draws bars for the first columns of figures, and a mark for the last, which is a bound."""
    numbers, *series = zip(*data.rows, strict=True)
    figure = go.Figure()
    for name, values, colour in zip(data.columns[1:], series, colours, strict=False):
        figure.add_bar(
            name=name,
            x=numbers,
            y=values,
            marker_color=colour,
            marker_pattern_shape="" if colour == MODEL else "/",
        )
    figure.add_scatter(
        name=data.columns[-1],
        x=numbers,
        y=series[-1],
        mode="markers",
        marker={
            "symbol": "diamond-wide",
            "size": 11,
            "color": "white",
            "line": {"width": 1.5, "color": "#333"},
        },
        offsetgroup=str(len(colours)),
    )
    figure.data[len(colours) - 1].offsetgroup = str(len(colours))
    figure.data[0].offsetgroup = "1"
    figure.update_traces(hovertemplate="%{y:,.2f}")
    return chart(
        figure,
        data,
        x=_("Application"),
        y=y,
        xaxis_type="category",
        hovermode="x unified",
        scattermode="group",
    )


def drift_by_application(replay: Replay, per_100: bool = False) -> Chart:
    def scaled(drift: float | None, outcome: Outcome | None) -> float | None:
        return None if outcome is None or drift is None else drift * (100 / outcome.bales if per_100 else 1)

    rows = []
    for application in replay.history:
        mill, model = (track.outcomes.get(application.number) for track in (replay.mill, replay.model))
        drifts = [scaled(outcome.audit.drift, outcome) if outcome else None for outcome in (mill, model)]
        rows.append(
            [str(application.number), *drifts, scaled(replay.least_drifts.get(application.number), model)]
        )
    title = (
        _("Drift per 100 bales taken, by application") if per_100 else _("Drift of the stock, by application")
    )
    data = Listing(
        title,
        [
            _("Application"),
            Heading(str(replay.mill_name), decimals=2),
            Heading(_("Model"), decimals=2),
            Heading(_("The least possible"), decimals=2),
        ],
        rows,
    )
    return _by_application(
        data,
        (SIMULATED if replay.mill_is_simulated else MILL, MODEL),
        _("Drift per 100 bales") if per_100 else _("Drift (weighted bales)"),
    )


def rounding_cost(replay: Replay) -> Chart:
    settings = replay.settings
    if settings.method == "round":  # its relaxation has no steadiness
        settings = replace(settings, steadiness=0)
    rows = [
        [
            str(plan.application.number),
            replace(plan, settings=settings).audit.objective if plan.mixes else None,
            plan.bound,
        ]
        for plan in replay.plans
    ]
    data = Listing(
        _("What whole bales cost: the plan against one with split bales"),
        [
            _("Application"),
            Heading(_("Whole bales"), decimals=2),
            Heading(_("If bales could be split"), decimals=2),
        ],
        rows,
    )
    return _by_application(data, (MODEL,), _("Drift and unsteadiness"))


def stock_over_time(replay: Replay, characteristic: str) -> Chart:
    """A panel for each class, with its share of each side's stock."""
    sides = {
        replay.mill_name: replay.mill.only(replay.compared),
        MODEL_NAME: replay.model.only(replay.compared),
    }
    held = {
        side: list(zip([START, *replay.compared], stocks(track), strict=False))
        for side, track in sides.items()
    }
    present = (
        name for side in held.values() for _at, stock in side for name in by_class(stock, characteristic)
    )

    def point(at: int, stock: Bales, name: str) -> Point:
        share = shares(stock, characteristic).get(name, 0.0)
        return Point(at, share, hover(by_class(stock, characteristic)[name], share))

    panels = {
        str(replay.history[-1].scheme.titled(characteristic, name, replay.settings.by_lot)): {
            side: [point(at, stock, name) for at, stock in held[side]] for side in sides
        }
        for name in replay.history[-1].scheme.in_order(characteristic, present)
    }
    title = _(
        "{characteristic}: each class's share of the stock after each application",
        characteristic=CHARACTERISTIC_NAMES[characteristic],
    )
    return line_panels(title, panels, _("Share of the stock (%)"), shared=True)


def trials_chart(trials: Sequence[Trial], data: Listing) -> Chart:
    panels: dict[str, tuple[list[float], str, int]] = {
        _("Drift"): ([trial.track.drift for trial in trials], MODEL, 1),
        _("Mix change (%)"): ([trial.track.mix_change or 0 for trial in trials], NEUTRAL, 1),
        _("Breaches"): ([trial.track.breaches or 0 for trial in trials], BREACH, 0),
    }
    figure = make_subplots(1, len(panels), subplot_titles=list(panels))
    labels = [safe(trial.label) for trial in trials]
    for column, (values, colour, decimals) in enumerate(panels.values(), 1):
        texts = [number(value, decimals) for value in values]
        figure.add_bar(
            x=labels,
            y=values,
            text=texts,
            textposition="outside",
            hoverinfo="x+text",
            marker_color=colour,
            row=1,
            col=column,
        )
        figure.update_yaxes(range=[0, max(1, *values) * 1.2], row=1, col=column)
    return chart(figure, data, 280, showlegend=False)

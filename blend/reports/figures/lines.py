"""Small line charts side by side, with a line for each side."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from plotly.subplots import make_subplots

from blend.i18n import Text, _
from blend.reports.figures import style
from blend.reports.figures.style import BREACH, NEUTRAL, Chart, chart, safe
from blend.reports.listings.listing import Heading, Listing
from blend.studies.replay_summary import MILL, MODEL

MOST_PANELS = 32
PANELS_ACROSS, CROWDED_PANELS_ACROSS = 3, 4
CROWDED_FROM = 10  # panels
START = -1  # stands for the first opening among the applications' numbers

_LOOKS = {
    MODEL: (style.MODEL, "solid", "circle"),
    MILL: (style.MILL, "dash", "square"),
}
_SIMULATED_LOOK = (style.SIMULATED, "dot", "triangle-up")


def look_of(side: Text) -> dict[str, Any]:
    """Dash and marker differ too, so that the sides can be told apart without colour."""
    colour, dash, symbol = _LOOKS.get(side, _SIMULATED_LOOK)
    return {"line": {"color": colour, "dash": dash, "width": 2.5}, "marker": {"symbol": symbol, "size": 7}}


def _halo(side: Text) -> dict[str, Any]:
    colour, _dash, symbol = _LOOKS.get(side, _SIMULATED_LOOK)
    return {"symbol": f"{symbol}-open", "size": 18, "color": colour, "line": {"width": 2}}


@dataclass(frozen=True)
class Point:
    number: int
    value: float
    hover: str
    limits: tuple[float | None, float | None] = (None, None)
    breach: bool = False
    flagged: bool = False  # worth a look, though no rule is broken by that


def _label(number: int) -> str:
    return _("Start") if number == START else str(number)


def line_panels(
    title: str, panels: Mapping[str, Mapping[Text, Sequence[Point]]], y: str, shared: bool, flag: str = ""
) -> Chart:
    drawn = list(panels)[:MOST_PANELS]
    across = max(1, min(len(drawn), PANELS_ACROSS if len(drawn) < CROWDED_FROM else CROWDED_PANELS_ACROSS))
    down = max(1, math.ceil(len(drawn) / across))
    figure = make_subplots(
        down,
        across,
        shared_yaxes="all" if shared else False,
        subplot_titles=[safe(name) for name in drawn],
        vertical_spacing=0.3 / down,
        horizontal_spacing=0.04 if shared else 0.08,
    )
    in_legend: set[str] = set()
    numbers = sorted(
        {point.number for sides in panels.values() for points in sides.values() for point in points}
    )

    def add(
        index: int, name: str, points: Sequence[Point], values: Sequence[float | None], **look: Any
    ) -> None:
        if any(value is not None for value in values):
            x = [_label(point.number) for point in points]
            figure.add_scatter(
                name=name,
                legendgroup=name,
                showlegend=name not in in_legend,
                x=x,
                y=values,
                cliponaxis=False,
                row=index // across + 1,
                col=index % across + 1,
                **look,
            )
            in_legend.add(name)

    for index, name in enumerate(drawn):
        longest = max(panels[name].values(), key=len)
        for end in (0, 1):
            add(
                index,
                _("Limits"),
                longest,
                [point.limits[end] for point in longest],
                mode="lines+markers",
                line={"color": NEUTRAL, "width": 1.5, "shape": "hvh"},
                marker={"symbol": "line-ew", "line": {"width": 1.5, "color": NEUTRAL}},
                hoverinfo="y+name",
            )
        for side, points in panels[name].items():
            add(
                index,
                str(side),
                points,
                [point.value for point in points],
                mode="lines+markers",
                **look_of(side),
                hovertext=[point.hover for point in points],
                hoverinfo="x+name+text",
            )
            broken = [point for point in points if point.breach]
            add(
                index,
                _("{side}: breach", side=side),
                broken,
                [point.value for point in broken],
                mode="markers",
                marker={"symbol": "x" if side == MODEL else "x-open", "size": 13, "color": BREACH},
                hoverinfo="name",
            )
            flagged = [point for point in points if point.flagged]
            add(
                index,
                _("{side}: {flag}", side=side, flag=flag),
                flagged,
                [point.value for point in flagged],
                mode="markers",
                marker=_halo(side),
                hoverinfo="name",
            )
    figure.update_xaxes(
        type="category",
        categoryarray=[_label(application) for application in numbers],
        range=[-0.4, len(numbers) - 0.6],
    )
    figure.update_annotations(font_size=13)
    listed = [
        (name, side, point) for name, sides in panels.items() for side in sides for point in sides[side]
    ]
    columns: list[Heading | str] = [
        _("Characteristic"),
        _("Who chose"),
        _("Application"),
        Heading(y, decimals=2),
        _("Minimum"),
        _("Maximum"),
        _("Breach"),
    ]
    rows = [
        [name, str(side), _label(point.number), point.value, *point.limits, point.breach]
        + [point.flagged] * bool(flag)
        for name, side, point in listed
    ]
    data = Listing(title, [*columns, flag] if flag else columns, rows)
    height = 130 + 200 * down
    return chart(figure, data, height, _("Application"), y, legend_y=1 + 28 / (height - 100))

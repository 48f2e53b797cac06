"""The two charts that tell a replay's story."""

from __future__ import annotations

from collections.abc import Sequence

import plotly.graph_objects as go

from blend.i18n import Text, _, shown
from blend.reports.figures.lines import look_of
from blend.reports.figures.style import Chart, chart, safe
from blend.reports.listings.listing import Heading, Listing
from blend.studies.replay_summary import MODEL
from blend.studies.story import Story

HEIGHT = 250
MOST_MARKERS = 20


def story_charts(story: Story) -> list[tuple[Chart, str]]:
    """Returns the class's share of the stock and of the mixes, on one scale, each with its caption."""
    numbers = [str(number) for number in story.replay.compared]
    courses = {story.replay.mill_name: story.mill, MODEL: story.model}
    top = min(100, 1.15 * max(share for course in courses.values() for line in course for share in line)) + 2
    stock = _shares(
        _("{subject}: share of the stock", subject=story.subject),
        [_("Start"), *numbers],
        {side: course.stock for side, course in courses.items()},
        top,
    )
    mixes = _shares(
        _("{subject}: share of the mixes", subject=story.subject),
        numbers,
        {side: course.mixes for side, course in courses.items()},
        top,
    )
    stock_caption = _(
        "What each application left in the warehouse, for the class in which the two sides differ most. {footing}",
        footing=_("The model restarts from the real opening stock at each application.")
        if story.replay.restart
        else _("Both get the same deliveries."),
    )
    return [
        (stock, stock_caption),
        (
            mixes,
            _("All the bales used in each application. Part of a move can come from a change of orders."),
        ),
    ]


def _shares(title: str, labels: Sequence[str], lines: dict[Text, list[float]], top: float) -> Chart:
    figure = go.Figure()
    highest = max(lines, key=lambda side: lines[side][-1])
    for side, values in lines.items():
        figure.add_scatter(
            name=safe(side),
            x=labels,
            y=values,
            mode="lines+markers+text" if len(labels) <= MOST_MARKERS else "lines+text",
            text=[""] * (len(values) - 1) + [f"<b>{shown(values[-1], 0, '%')}</b>"],
            textposition="top right" if side == highest else "middle right",
            cliponaxis=False,
            hovertemplate="%{y:.1f}%",
            **look_of(side),
        )
    columns: list[Heading | str] = [_("Application"), *(Heading(f"{side} (%)", decimals=1) for side in lines)]
    return chart(
        figure,
        Listing(title, columns, [list(row) for row in zip(labels, *lines.values(), strict=True)]),
        HEIGHT,
        _("Application"),
        xaxis={"type": "category", "range": [-0.4, 1.12 * len(labels) - 0.8], "showgrid": False},
        yaxis={"range": [0, top], "ticksuffix": "%"},
        hovermode="x unified",
    )

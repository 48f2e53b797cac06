"""The parallel run's chart."""

from __future__ import annotations

from collections.abc import Sequence

import plotly.graph_objects as go

from blend.i18n import _
from blend.mill.parallel.scoreboard import Pair
from blend.reports.figures.lines import look_of
from blend.reports.figures.style import Chart, chart
from blend.reports.listings.listing import Heading, Listing
from blend.studies.replay_summary import MILL, MODEL
from blend.studies.scorecard import Row


def score_over_time(pairs: Sequence[Pair], score: Row) -> Chart:
    name = str(score.title)
    rows = [[pair.summary.number, score.value(pair.team), score.value(pair.model)] for pair in pairs]
    data = Listing(
        _("{score}, by application", score=name),
        [_("Application"), Heading(_("Team"), decimals=2), Heading(_("Model"), decimals=2)],
        rows,
    )
    figure = go.Figure()
    for column, side in enumerate((MILL, MODEL), 1):
        x, y = ([row[index] for row in rows] for index in (0, column))
        figure.add_scatter(name=data.columns[column], x=x, y=y, hovertemplate="%{y:,.2f}", **look_of(side))
    ticks = {"xaxis_dtick": 1} if len(rows) < 15 else {}
    return chart(
        figure, data, 300, _("Application"), name, hovermode="x unified", yaxis_rangemode="tozero", **ticks
    )

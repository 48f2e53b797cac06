"""The case for management: its headline figures, and the report that carries them."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from blend.i18n import Text, _, shown
from blend.reports import replay_listings
from blend.reports.documents import document
from blend.reports.figures import drift, mixes
from blend.reports.figures.style import Chart, Palette
from blend.studies.replay import Replay
from blend.studies.replay_summary import MILL, MODEL, caveats, headline, rival

SAMPLE_CAVEAT = Text(
    "The sample is a Brazilian denim mill, published by Giuliana Zago (Escola Politécnica, USP, 2005). Its stock, consumption and blends are real; the piles' origins are reconstructed, the demand is partly inferred, and we constructed the limits."
)
_PAGE_WIDTH = 690  # pixels that fit A4


class Figure(NamedTuple):
    label: str
    value: str
    beside: str
    help: str


def key_figures(replay: Replay) -> list[Figure]:
    name, track = rival(replay)
    model, mill, other = (
        whole_track.only(replay.compared) for whole_track in (replay.model, replay.mill, track)
    )
    return [
        Figure(
            _("Model's drift"),
            shown(model.drift, 0),
            f"{MILL}: {shown(mill.drift, 0)}",
            _(
                "How far the stock left behind departs from the composition it had, in weighted bales. Lower is better."
            ),
        ),
        Figure(
            _("Model's mix change"),
            shown(model.mix_change, 1, "%"),
            f"{name}: {shown(other.mix_change, 1, '%')}",
            _(
                "How much of a mix differs from the previous one, on average over type, category and micronaire."
            ),
        ),
        Figure(
            _("Model's largest step"),
            shown(model.largest_step, 1),
            f"{name}: {shown(other.largest_step, 1)}",
            _(
                "The largest move of any class's share, origin aside, in points. Sudden moves are what shows as stripes."
            ),
        ),
        Figure(
            _("Model's breaches"),
            shown(model.breaches, 0),
            f"{name}: {shown(other.breaches, 0)}",
            _("How many times a step, a release limit or a mean was broken."),
        ),
    ]


def blend_sides(replay: Replay) -> mixes.Sides:
    return dict([(MODEL, replay.model), rival(replay)])


def _embedded(chart: Chart, index: int) -> tuple[str, str]:
    chart.figure.update_layout(template="plotly_white", width=_PAGE_WIDTH, font_size=11)
    html = chart.figure.to_html(
        include_plotlyjs=False, full_html=False, div_id=f"chart-{index}", config={"displayModeBar": False}
    )
    return chart.data.title, html


def report(replay: Replay, source: str, more_caveats: Sequence[Text] = ()) -> bytes:
    sides = blend_sides(replay)
    blends = dict.fromkeys(blend for outcome in replay.model.outcomes.values() for blend in outcome.mixes)
    charts = [
        drift.drift_by_application(replay),
        drift.drift_by_application(replay, per_100=True),
        mixes.step_heat_map(sides, replay.settings.max_step),
        mixes.shares_over_time({MODEL: replay.model, MILL: replay.mill}, None, "micronaire", replay.settings),
        drift.stock_over_time(replay, "micronaire", Palette(replay.history)),
        *(mixes.means_over_time(sides, blend) for blend in blends),
    ]
    return document(
        "report.html",
        _("The model against the mill's history"),
        subtitle=_("Data: {source}", source=source)
        + " · "
        + _("Made on {today}", today=datetime.date.today()),
        headline=headline(replay),
        figures=key_figures(replay),
        caveats=[*caveats(replay), *more_caveats],
        plotly=get_plotlyjs(),
        charts=[_embedded(chart, index) for index, chart in enumerate(charts)],
        listings=[
            replay_listings.sides_listing(replay),
            replay_listings.applications_listing(replay),
            replay_listings.troubles_listing(replay.plans),
            replay_listings.settings_listing(replay.settings),
        ],
    )

"""The case for management: the report on a replay, whose first page stands alone."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from blend.i18n import Text, _
from blend.reports.figures import control, drift, mixes
from blend.reports.figures.story import HEIGHT, story_charts
from blend.reports.figures.style import Chart
from blend.reports.listings import replay_listings
from blend.reports.listings.scorecard_listing import NOTES
from blend.reports.papers.documents import document
from blend.studies.replay import Replay
from blend.studies.replay_summary import MODEL, SIMULATED, method_notes, rival, unproven
from blend.studies.scorecard import headline
from blend.studies.story import DRIFT_MEANING, INTRODUCTION, claims, story_of

SAMPLE_CAVEAT = Text(
    "The sample is a Brazilian denim mill, published by Giuliana Zago (Escola Politécnica, USP, 2005). Its stock, consumption and blends are real; the piles' origins are reconstructed, the demand is partly inferred, and we constructed the limits."
)
SAMPLE_CAVEATS = {
    "sample": SAMPLE_CAVEAT,
    "sample-hvi": Text("This sample is synthetic: its bales, readings, prices and blends were made up."),
}
DRIFT_CAPTION = Text(
    "{meaning} Lower is better. The mark is the least that the model's stock and rules allow, even with split bales.",
    meaning=DRIFT_MEANING,
)
PER_100_CAPTION = Text("Drift grows with the bales taken. This chart allows for that.")
STOCK_CAPTION = Text("A level line means that the class keeps its share. Deliveries move both sides' lines.")
TOGETHER_CAPTION = Text(
    "All the bales used in each application. Part of a move can come from a change of orders. Rules hold blend by blend, so no breach is marked here."
)
STEPS_CAPTION = Text(
    "A step is how far a class's share moves from the blend's previous mix, in percentage points. Stronger colour is larger."
)
MEANS_CAPTION = Text("Each mix's average against the range that its blend allows. A cross marks a breach.")
SCORES_CAPTION = Text(
    "Mix change is how much of a mix differs from the previous one, on average over type, category and micronaire. The largest step is the largest move of any class's share, origin aside."
)
_PAGE_WIDTH = 690  # pixels that fit A4
_TALLEST = 820
_SHRINK = 0.8  # of a chart's height on screen, so that three fit a page


class _Captioned(NamedTuple):
    title: str
    html: str
    caption: str


def blend_sides(replay: Replay) -> mixes.Tracks:
    return dict([(MODEL, replay.model), rival(replay)])


def about_sides(sides: mixes.Tracks) -> str:
    """Says so where a simulated rule stands in for a real mill's mixes."""
    if SIMULATED not in sides:
        return ""
    return _(
        "The manual rule is simulated: repeat the last mix, take the nearest pile when one runs short, and swap bales until the means hold. It is not what the mill did."
    )


def _embedded(charts: Sequence[tuple[Chart, object]], name: str, width: int) -> list[_Captioned]:
    embedded = []
    for index, (chart, caption) in enumerate(charts):
        height = min(_TALLEST, max(HEIGHT, _SHRINK * chart.figure.layout.height))
        chart.figure.update_layout(template="plotly_white", width=width, height=height, font_size=11)
        html = chart.figure.to_html(
            include_plotlyjs=False,
            full_html=False,
            div_id=f"{name}-{index}",
            config={"displayModeBar": False},
        )
        embedded.append(_Captioned(chart.data.title, html, str(caption)))
    return embedded


def _details(replay: Replay, characteristic: str) -> list[tuple[Chart, object]]:
    sides = blend_sides(replay)
    note = about_sides(sides)
    blends = dict.fromkeys(blend for outcome in replay.model.outcomes.values() for blend in outcome.mixes)
    together = {replay.mill_name: replay.mill, MODEL: replay.model}
    return [
        *((chart, chart.caption) for chart in control.story_charts(replay)),
        (drift.drift_by_application(replay), DRIFT_CAPTION),
        (drift.drift_by_application(replay, per_100=True), PER_100_CAPTION),
        (drift.stock_over_time(replay, characteristic), STOCK_CAPTION),
        (mixes.shares_over_time(together, None, characteristic), TOGETHER_CAPTION),
        (mixes.step_heat_map(sides, replay.settings.max_step), f"{STEPS_CAPTION} {note}"),
        *((mixes.means_over_time(sides, blend), MEANS_CAPTION) for blend in blends),
    ]


def report(replay: Replay, source: str, more_caveats: Sequence[Text] = ()) -> bytes:
    story = story_of(replay)
    return document(
        "report.html",
        _("The model against a simulated rule")
        if replay.mill_is_simulated
        else _("The model against the mill's history"),
        subtitle=_("Data: {source}", source=source)
        + " · "
        + _("Made on {today}", today=datetime.date.today()),
        introduction=INTRODUCTION,
        story=story,
        headline=headline(*replay.tallies),
        pair=_embedded(story_charts(story), "story", _PAGE_WIDTH // 2 - 5) if story else [],
        claims=claims(story) if story else [],
        headings={
            "claims": _("What is claimed"),
            "unproven": _("What is not proven"),
            "details": _("In detail"),
        },
        unproven=unproven(replay),
        about_the_data=more_caveats,
        notes=[*method_notes(replay), SCORES_CAPTION, NOTES],
        plotly=get_plotlyjs(),
        charts=_embedded(
            _details(replay, story.characteristic if story else "micronaire"), "chart", _PAGE_WIDTH
        ),
        scores=[replay_listings.sides_listing(replay), *replay_listings.stand_in_listings(replay)],
        listings=[
            replay_listings.applications_listing(replay),
            replay_listings.troubles_listing(replay.plans),
            replay_listings.settings_listing(replay.settings),
        ],
    )

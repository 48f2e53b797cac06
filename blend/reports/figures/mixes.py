"""Charts of mixes over time, with the model beside the mill or the simulated rule."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from plotly.subplots import make_subplots

from blend.domain.case import Application
from blend.domain.classes import AVERAGED, CHARACTERISTIC_NAMES, Bales, by_class, class_name, shares
from blend.domain.rules.kind import TOLERANCE
from blend.domain.rules.step import STEP, step_of
from blend.domain.settings import Settings
from blend.i18n import Text, _, number
from blend.reports.figures import style
from blend.reports.figures.plan import hover
from blend.reports.figures.style import BREACH, NEUTRAL, Chart, chart, safe
from blend.reports.listing import Heading, Listing
from blend.studies import replay_summary
from blend.studies.replay import Track

Sides = Mapping[Text, Track]
STRIPE_RISK = 0.1  # the trade's rule of thumb for a change in mean micronaire
MOST_PANELS = 32
PANELS_ACROSS, CROWDED_PANELS_ACROSS = 3, 4
CROWDED_FROM = 10  # panels

_LINES = {
    replay_summary.MODEL: {"color": style.MODEL},
    replay_summary.MILL: {"color": style.MILL, "dash": "dash"},
    replay_summary.SIMULATED: {"color": style.SIMULATED, "dash": "dot"},
}


@dataclass(frozen=True)
class _Mix:
    application: Application
    bales: Bales
    before: Bales | None


@dataclass(frozen=True)
class _Point:
    number: int
    value: float
    hover: str
    limits: tuple[float | None, float | None]
    jump: bool


def _mixes(track: Track, blend: str | None) -> list[_Mix]:
    """Returns one blend's mix in each application or, for None, all the bales that each one took."""
    outcomes = list(track.outcomes.values())
    if blend is None:
        befores = [None, *(outcome.audit.taken for outcome in outcomes)]
        return [
            _Mix(outcome.application, outcome.audit.taken, before)
            for outcome, before in zip(outcomes, befores, strict=False)
        ]
    return [
        _Mix(outcome.application, outcome.mixes[blend], outcome.application.previous.get(blend))
        for outcome in outcomes
        if blend in outcome.mixes
    ]


def _share(mix: _Mix, blend: str | None, characteristic: str, name: str, settings: Settings) -> _Point:
    share = shares(mix.bales, characteristic).get(name, 0.0)
    limits: tuple[float | None, float | None] = (None, None)
    step = settings.step_by_characteristic.get(
        characteristic, None if characteristic == "origin" else settings.max_step
    )
    if blend is not None:
        blend_rules = mix.application.blends[blend]
        limit = blend_rules.limit(characteristic, name)
        step = step_of(settings, blend_rules, characteristic, name)
        limits = (limit.min_pct or None, limit.max_pct if limit.max_pct < 100 else None)
    moved = abs(share - shares(mix.before, characteristic).get(name, 0)) if mix.before else 0
    return _Point(
        mix.application.number,
        share,
        hover(by_class(mix.bales, characteristic)[name], share),
        limits,
        step is not None and moved > step + TOLERANCE,
    )


def shares_over_time(sides: Sides, blend: str | None, characteristic: str, settings: Settings) -> Chart:
    mixes = {side: _mixes(track, blend) for side, track in sides.items()}
    all_mixes = [mix for side_mixes in mixes.values() for mix in side_mixes]
    used = (name for mix in all_mixes for name in by_class(mix.bales, characteristic))
    names = all_mixes[0].application.scheme.in_order(characteristic, used) if all_mixes else []
    panels = {
        str(class_name(characteristic, name)): {
            side: [_share(mix, blend, characteristic, name, settings) for mix in side_mixes]
            for side, side_mixes in mixes.items()
        }
        for name in names
    }
    title = _(
        "{blend}: each class's share of the mix over time",
        blend=_("All blends together") if blend is None else blend,
    )
    return _panels(title, panels, _("Jump beyond the step"), _("Share of the mix (%)"), shared=True)


def _mean(mix: _Mix, blend: str, characteristic: str, threshold: float) -> _Point | None:
    scheme = mix.application.scheme
    mean, before = scheme.mean(mix.bales, characteristic), scheme.mean(mix.before or {}, characteristic)
    if mean is None:
        return None
    jump = (
        characteristic == "micronaire" and before is not None and abs(mean - before) > threshold + TOLERANCE
    )
    return _Point(
        mix.application.number,
        mean,
        number(mean, 2),
        mix.application.blends[blend].mean_ranges.get(characteristic, (None, None)),
        jump,
    )


def means_over_time(sides: Sides, blend: str, threshold: float = STRIPE_RISK) -> Chart:
    panels = {
        str(CHARACTERISTIC_NAMES[characteristic]): {
            side: [
                point
                for mix in _mixes(track, blend)
                if (point := _mean(mix, blend, characteristic, threshold))
            ]
            for side, track in sides.items()
        }
        for characteristic in AVERAGED
    }
    flag = _("Mean micronaire moved by more than {threshold}", threshold=threshold)
    return _panels(
        _("{blend}: each mix's means against their ranges", blend=blend),
        panels,
        flag,
        _("Mean"),
        shared=False,
    )


def _panels(
    title: str, panels: Mapping[str, Mapping[Text, Sequence[_Point]]], flag: str, y: str, shared: bool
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
        index: int, name: str, points: Sequence[_Point], values: Sequence[float | None], **look: Any
    ) -> None:
        if any(value is not None for value in values):
            x = [str(point.number) for point in points]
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
                line=_LINES[side],
                hovertext=[point.hover for point in points],
                hoverinfo="x+name+text",
            )
        jumps = [point for points in panels[name].values() for point in points if point.jump]
        add(
            index,
            flag,
            jumps,
            [point.value for point in jumps],
            mode="markers",
            marker={"symbol": "x", "size": 11, "color": BREACH},
            hoverinfo="name",
        )
    figure.update_xaxes(
        type="category",
        categoryarray=[str(application) for application in numbers],
        range=[-0.4, len(numbers) - 0.6],
    )
    figure.update_annotations(font_size=13)
    rows = [
        [name, str(side), str(point.number), point.value, *point.limits, point.jump]
        for name, sides in panels.items()
        for side, points in sides.items()
        for point in points
    ]
    data = Listing(
        title,
        [
            _("Characteristic"),
            _("Who chose"),
            _("Application"),
            Heading(y, decimals=2),
            _("Minimum"),
            _("Maximum"),
            flag,
        ],
        rows,
    )
    height = 130 + 200 * down
    return chart(figure, data, height, _("Application"), y, legend_y=1 + 28 / (height - 100))


def step_heat_map(sides: Sides, step: float) -> Chart:
    steps = {
        (str(side), blend, application): (
            mix.largest_step,
            any(breach.rule is STEP for breach in mix.breaches),
        )
        for side, track in sides.items()
        for application, outcome in track.outcomes.items()
        for blend, mix in outcome.audit.mixes.items()
        if mix.largest_step is not None
    }
    blends, numbers = list(dict.fromkeys(at[1] for at in steps)), sorted({at[2] for at in steps})
    figure = make_subplots(
        1,
        len(sides),
        shared_yaxes=True,
        subplot_titles=[str(side) for side in sides],
        horizontal_spacing=0.03,
    )
    for column, side in enumerate(map(str, sides), 1):
        cells = [[steps.get((side, blend, application)) for application in numbers] for blend in blends]
        figure.add_heatmap(
            x=[str(application) for application in numbers],
            y=[safe(blend) for blend in blends],
            z=[[cell[0] if cell else None for cell in row] for row in cells],
            text=[[number(cell[0], 0) + "✗" * cell[1] if cell else "" for cell in row] for row in cells],
            texttemplate="%{text}" if len(numbers) <= 15 else "",
            hovertemplate="%{y} · %{x}: %{z:.1f}<extra></extra>",
            hoverongaps=False,
            coloraxis="coloraxis",
            xgap=2,
            ygap=2,
            row=1,
            col=column,
        )
    figure.update_xaxes(type="category", showgrid=False)
    figure.update_yaxes(type="category", showgrid=False, autorange="reversed")
    rows = [[side, blend, str(application), *cell] for (side, blend, application), cell in steps.items()]
    data = Listing(
        _("The largest step of each mix, in points (✗ beyond the step allowed)"),
        [
            _("Who chose"),
            _("Blend"),
            _("Application"),
            Heading(_("Largest step (points)"), decimals=1),
            _("Breach"),
        ],
        rows,
    )
    scale = {
        "colorscale": "YlOrBr",
        "cmin": 0,
        "cmax": max([4 * step, 1.0, *(min(cell[0], 40) for cell in steps.values())]),
    }
    return chart(figure, data, 130 + 34 * max(3, len(blends)), _("Application"), coloraxis=scale)

"""Charts of mixes over time, with the model beside the mill or the simulated rule."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from plotly.subplots import make_subplots

from blend.domain.case import Application
from blend.domain.classes import AVERAGED, CHARACTERISTIC_NAMES, Bales, by_class, class_name, shares
from blend.domain.rules import TOLERANCE, step_of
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
    """One blend's mixes or, for None, all that was taken."""
    outcomes = list(track.outcomes.values())
    if blend is None:
        befores = [None, *(outcome.audit.taken for outcome in outcomes)]
        return [
            _Mix(own.application, own.audit.taken, before)
            for own, before in zip(outcomes, befores, strict=False)
        ]
    return [
        _Mix(o.application, o.mixes[blend], o.application.previous.get(blend))
        for o in outcomes
        if blend in o.mixes
    ]


def _share(mix: _Mix, blend: str | None, k: str, name: str, settings: Settings) -> _Point:
    share = shares(mix.bales, k).get(name, 0.0)
    limits: tuple[float | None, float | None] = (None, None)
    step = settings.step_by_characteristic.get(k, None if k == "origin" else settings.max_step)
    if blend is not None:
        own = mix.application.blends[blend]
        limit, step = own.limit(k, name), step_of(settings, own, k, name)
        limits = (limit.min_pct or None, limit.max_pct if limit.max_pct < 100 else None)
    moved = abs(share - shares(mix.before, k).get(name, 0)) if mix.before else 0
    return _Point(
        mix.application.number,
        share,
        hover(by_class(mix.bales, k)[name], share),
        limits,
        step is not None and moved > step + TOLERANCE,
    )


def shares_over_time(sides: Sides, blend: str | None, k: str, settings: Settings) -> Chart:
    mixes = {side: _mixes(track, blend) for side, track in sides.items()}
    every = [mix for own in mixes.values() for mix in own]
    used = (name for mix in every for name in by_class(mix.bales, k))
    names = every[0].application.scheme.in_order(k, used) if every else []
    panels = {
        str(class_name(k, name)): {
            side: [_share(mix, blend, k, name, settings) for mix in own] for side, own in mixes.items()
        }
        for name in names
    }
    title = _(
        "{blend}: each class's share of the mix over time",
        blend=_("All blends together") if blend is None else blend,
    )
    return _panels(title, panels, _("Jump beyond the step"), _("Share of the mix (%)"), shared=True)


def _mean(mix: _Mix, blend: str, k: str, threshold: float) -> _Point | None:
    scheme = mix.application.scheme
    mean, before = scheme.mean(mix.bales, k), scheme.mean(mix.before or {}, k)
    if mean is None:
        return None
    jump = k == "micronaire" and before is not None and abs(mean - before) > threshold + TOLERANCE
    return _Point(
        mix.application.number,
        mean,
        number(mean, 2),
        mix.application.blends[blend].mean_ranges.get(k, (None, None)),
        jump,
    )


def means_over_time(sides: Sides, blend: str, threshold: float = STRIPE_RISK) -> Chart:
    panels = {
        str(CHARACTERISTIC_NAMES[k]): {
            side: [point for mix in _mixes(track, blend) if (point := _mean(mix, blend, k, threshold))]
            for side, track in sides.items()
        }
        for k in AVERAGED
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
    across = max(1, min(len(drawn), 3 if len(drawn) < 10 else 4))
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
        type="category", categoryarray=[str(n) for n in numbers], range=[-0.4, len(numbers) - 0.6]
    )
    figure.update_annotations(font_size=13)
    rows = [
        [name, str(side), str(p.number), p.value, *p.limits, p.jump]
        for name, sides in panels.items()
        for side, points in sides.items()
        for p in points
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
        (str(side), blend, n): (mix.largest_step, any(breach.rule == "step" for breach in mix.breaches))
        for side, track in sides.items()
        for n, outcome in track.outcomes.items()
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
        cells = [[steps.get((side, blend, n)) for n in numbers] for blend in blends]
        figure.add_heatmap(
            x=[str(n) for n in numbers],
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
    rows = [[side, blend, str(n), *cell] for (side, blend, n), cell in steps.items()]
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

"""Charts of mixes over time, with the model beside the mill or the simulated rule."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from plotly.subplots import make_subplots

from blend.domain.case import Application
from blend.domain.classes import AVERAGED, CHARACTERISTIC_NAMES, Bales, by_class, shares
from blend.domain.rules.bounds import TOLERANCE
from blend.domain.rules.kind import Breach, Rule
from blend.domain.rules.limit import LIMIT
from blend.domain.rules.mean import MEAN
from blend.domain.rules.step import STEP
from blend.i18n import Text, _, number
from blend.reports.figures.lines import Point, line_panels
from blend.reports.figures.plan import hover
from blend.reports.figures.style import BREACH, Chart, chart, safe
from blend.reports.listings.listing import Heading, Listing
from blend.studies.replay import Track

Tracks = Mapping[Text, Track]
STRIPE_RISK = 0.1  # the trade's rule of thumb for a change in mean micronaire


@dataclass(frozen=True)
class _Mix:
    application: Application
    bales: Bales
    before: Bales | None = None
    breaches: Sequence[Breach] = ()  # as the audit found them

    def breaks(self, rules: Sequence[Rule], characteristic: str, name: str | None = None) -> bool:
        return any(
            breach.rule in rules and (breach.characteristic, breach.name) == (characteristic, name)
            for breach in self.breaches
        )


def _mixes(track: Track, blend: str | None) -> list[_Mix]:
    """Returns one blend's mix in each application or, for None, all the bales that each one took."""
    outcomes = list(track.outcomes.values())
    if blend is None:  # no rule holds for all blends together, so nothing here is a breach
        return [_Mix(outcome.application, outcome.audit.taken) for outcome in outcomes]
    return [
        _Mix(
            outcome.application,
            outcome.mixes[blend],
            outcome.application.previous.get(blend),
            outcome.audit.mixes[blend].breaches,
        )
        for outcome in outcomes
        if blend in outcome.audit.mixes
    ]


def _share(mix: _Mix, blend: str | None, characteristic: str, name: str) -> Point:
    share = shares(mix.bales, characteristic).get(name, 0.0)
    limits: tuple[float | None, float | None] = (None, None)
    if blend is not None:
        limit = mix.application.blends[blend].limit(characteristic, name)
        limits = (limit.min_pct or None, limit.max_pct if limit.max_pct < 100 else None)
    return Point(
        mix.application.number,
        share,
        hover(by_class(mix.bales, characteristic)[name], share),
        limits,
        mix.breaks((STEP, LIMIT), characteristic, name),
    )


def shares_over_time(sides: Tracks, blend: str | None, characteristic: str, by_lot: bool = False) -> Chart:
    mixes = {side: _mixes(track, blend) for side, track in sides.items()}
    all_mixes = [mix for side_mixes in mixes.values() for mix in side_mixes]
    used = (name for mix in all_mixes for name in by_class(mix.bales, characteristic))
    names = all_mixes[0].application.scheme.in_order(characteristic, used) if all_mixes else []
    panels = {
        str(all_mixes[0].application.scheme.titled(characteristic, name, by_lot)): {
            side: [_share(mix, blend, characteristic, name) for mix in side_mixes]
            for side, side_mixes in mixes.items()
        }
        for name in names
    }
    title = _(
        "{blend}: each class's share of the mix over time",
        blend=_("All blends together") if blend is None else blend,
    )
    return line_panels(title, panels, _("Share of the mix (%)"), shared=True)


def _mean(mix: _Mix, blend: str, characteristic: str, threshold: float) -> Point | None:
    scheme = mix.application.scheme
    mean, before = scheme.mean(mix.bales, characteristic), scheme.mean(mix.before or {}, characteristic)
    if mean is None:
        return None
    jump = (
        characteristic == "micronaire" and before is not None and abs(mean - before) > threshold + TOLERANCE
    )
    return Point(
        mix.application.number,
        mean,
        number(mean, 2),
        mix.application.blends[blend].mean_ranges.get(characteristic, (None, None)),
        mix.breaks((MEAN,), characteristic),
        jump,
    )


def means_over_time(sides: Tracks, blend: str, threshold: float = STRIPE_RISK) -> Chart:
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
    return line_panels(
        _("{blend}: each mix's means against their ranges", blend=blend),
        panels,
        _("Mean"),
        shared=False,
        flag=flag,
    )


def step_heat_map(sides: Tracks, step: float) -> Chart:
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
            text=[[number(cell[0], 0) if cell else "" for cell in row] for row in cells],
            textfont={"color": "black"},
            texttemplate="%{text}" if len(numbers) <= 15 else "",
            hovertemplate="%{y} · %{x}: %{z:.1f}<extra></extra>",
            hoverongaps=False,
            coloraxis="coloraxis",
            xgap=2,
            ygap=2,
            row=1,
            col=column,
        )
        broken = [at for at, (_step, is_broken) in steps.items() if at[0] == side and is_broken]
        figure.add_scatter(
            name=_("Beyond the step allowed"),
            x=[str(application) for _side, _blend, application in broken],
            y=[safe(blend) for _side, blend, _application in broken],
            mode="markers",
            marker={"symbol": "circle-open", "size": 26, "color": BREACH, "line_width": 2},
            hoverinfo="skip",
            showlegend=bool(broken),
            row=1,
            col=column,
        )
    figure.update_xaxes(type="category", showgrid=False)
    figure.update_yaxes(type="category", showgrid=False, autorange="reversed")
    rows = [[side, blend, str(application), *cell] for (side, blend, application), cell in steps.items()]
    data = Listing(
        _("The largest step of each mix, in points"),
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
        "colorscale": ["#c9c9c9", "#ffb000"],  # strongest on light and dark alike
        "cmin": 0,
        "cmax": max([4 * step, 1.0, *(min(cell[0], 40) for cell in steps.values())]),
    }
    return chart(
        figure,
        data,
        130 + 34 * max(3, len(blends)),
        _("Application"),
        coloraxis=scale,
        legend={"orientation": "h", "y": 1.12},
    )

"""The lines of the control charts: a replay's sides, the releases, a parallel run and the outlook."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean
from typing import NamedTuple, Protocol

from blend.domain.readings import NO_TARGET, Means, Target, reading_called
from blend.i18n import _, number
from blend.reports.figures.readings import (
    AS_MILL,
    AS_MODEL,
    AS_SIMULATED,
    Look,
    MixMean,
    Run,
    audited_means,
    means_chart,
)
from blend.reports.figures.style import Chart
from blend.reports.listings.listing import Heading, Listing
from blend.studies.replay import Replay, Track

STORED_ROUNDING = 1.01e-4  # a release's summary keeps four decimals of each mean


class Release(Protocol):
    """What a release's summary holds of its mixes' means: by side and blend, mix by mix."""

    @property
    def number(self) -> int: ...
    @property
    def date(self) -> datetime.date | None: ...
    @property
    def means(self) -> Mapping[str, Mapping[str, Sequence[Means]]]: ...


@dataclass(frozen=True)
class Side:
    """One line of a chart, for whichever blend and reading is chosen."""

    name: str
    look: Look
    readings: Mapping[str, Sequence[str]]  # by blend
    means: Callable[[str, str], list[MixMean]]  # of a blend and a reading
    continues: bool = False


def _readings(mixes: Iterable[tuple[str, Means]]) -> dict[str, list[str]]:
    by_blend: dict[str, dict[str, float]] = {}
    for blend, means in mixes:
        by_blend.setdefault(blend, {}).update(means)
    return {blend: list(means) for blend, means in by_blend.items() if means}


def readings_by_blend(sides: Sequence[Side]) -> dict[str, list[str]]:
    return _readings(
        (blend, dict.fromkeys(readings, 0.0)) for side in sides for blend, readings in side.readings.items()
    )


def side_of_track(name: str, look: Look, track: Track, continues: bool = False) -> Side:
    outcomes = list(track.outcomes.values())

    def means(blend: str, reading: str) -> list[MixMean]:
        return [each for o in outcomes for each in audited_means(o.application, o.audit, blend, reading)]

    measured = (
        (blend, each.means) for o in outcomes for blend, mix in o.audit.mixes.items() for each in mix.measured
    )
    return Side(name, look, _readings(measured), means, continues)


def side_of_releases(
    name: str,
    look: Look,
    releases: Sequence[Release],
    whose: str,
    targets: Callable[[str], Mapping[str, Target]],
    shown: Callable[[int], bool] = lambda _number: True,
) -> Side:
    """`whose` is released, team or model. Each side's first mix of a day steps from the last one released."""

    def means(blend: str, reading: str) -> Iterator[MixMean]:
        target, last_released = targets(blend).get(reading, NO_TARGET), None
        for release in releases:
            before = last_released
            for mix, by_reading in enumerate(release.means.get(whose, {}).get(blend, ()), 1):
                if (mean := by_reading.get(reading)) is not None and shown(release.number):
                    yield MixMean(release.number, mix, mean, before, target, release.date, STORED_ROUNDING)
                before = mean
            if released := release.means.get("released", {}).get(blend):
                last_released = released[-1].get(reading)

    measured = (
        (blend, mix)
        for release in releases
        if shown(release.number)
        for blend, mixes in release.means.get(whose, {}).items()
        for mix in mixes
    )
    return Side(name, look, _readings(measured), lambda blend, reading: list(means(blend, reading)))


def replay_sides(replay: Replay) -> list[Side]:
    """Both are over the applications that both made, unless the mill's bales are not known."""
    look = AS_SIMULATED if replay.mill_is_simulated else AS_MILL
    mill = side_of_track(str(replay.mill_name), look, replay.mill.only(replay.compared))
    model = partial(side_of_track, _("Model"), AS_MODEL)
    return [mill, model(replay.model.only(replay.compared))] if mill.readings else [model(replay.model)]


def control_chart(sides: Sequence[Side], blend: str, reading: str) -> Chart:
    runs = [Run(side.name, side.means(blend, reading), side.look, side.continues) for side in sides]
    return means_chart(blend, reading, runs)


class Steadiness(NamedTuple):
    """How one side's mean of one reading moved from mix to mix of one blend."""

    mixes: int
    mean_change: float | None
    largest_change: float | None
    step: float | None  # allowed in the last mix
    jumps: int
    outside: int

    @classmethod
    def of(cls, means: Sequence[MixMean]) -> Steadiness:
        changes = [each.change for each in means if each.change is not None]
        return cls(
            len(means),
            fmean(changes) if changes else None,
            max(changes, default=None),
            means[-1].target.max_step if means else None,
            sum(each.jumped for each in means),
            sum(each.outside for each in means),
        )


def steadiness_listing(sides: Sequence[Side], blend: str) -> Listing:
    return Listing(
        _("{blend}: how far each mean moved from one mix to the next", blend=blend),
        [
            _("Reading"),
            _("Mixes of"),
            _("Mixes"),
            Heading(_("Average change"), 3),
            Heading(_("Largest change"), 3),
            Heading(_("Step allowed"), 2),
            _("Jumps"),
            _("Out of range"),
        ],
        [
            [str(reading_called(reading).title), side.name, *Steadiness.of(means)]
            for reading in readings_by_blend(sides).get(blend, ())
            for side in sides
            if (means := side.means(blend, reading))
        ],
    )


def story_charts(replay: Replay) -> list[Chart]:
    """The blend and reading where either side came nearest to its step, or went furthest beyond it.

    So a fault of the model's is as likely to be shown as one of the mill's. Empty without both sides' bales.
    """
    sides = replay_sides(replay)
    if len(sides) < 2:
        return []
    candidates = []
    for blend, readings in readings_by_blend(sides).items():
        for reading in readings:
            mill, model = (Steadiness.of(side.means(blend, reading)) for side in sides)
            if mill.largest_change is not None and model.largest_change is not None and model.step:
                faults = mill.jumps + mill.outside + model.jumps + model.outside
                rank = faults, max(mill.largest_change, model.largest_change) / model.step
                candidates.append((rank, blend, reading, mill, model))
    if not candidates:
        return []
    _rank, blend, reading, mill, model = max(candidates, key=lambda candidate: candidate[0])
    called = reading_called(reading)
    values = {
        "blend": blend,
        "reading": called.title,
        "mill": number(mill.largest_change or 0, called.decimals),
        "model": number(model.largest_change or 0, called.decimals),
        "step": model.step,
    }
    if replay.mill_is_simulated:
        caption = _(
            "{blend}, {reading}: from one mix to the next, the mean moved by up to {mill} with the simulated team, and by up to {model} with the model, where {step} is allowed.",
            **values,
        )
    else:
        caption = _(
            "{blend}, {reading}: from one mix to the next, the mean moved by up to {mill} in the mill's real mixes, and by up to {model} in the model's, where {step} is allowed.",
            **values,
        )
    return [replace(control_chart(sides, blend, reading), caption=caption)]

"""Where each blend's means should go: toward the stock's, slowly, and within the blend's targets."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blend.domain.case import Application
from blend.domain.readings import NO_TARGET, Means, reading_called
from blend.domain.rules.kind import Brief
from blend.domain.rules.measured import allowed_bales
from blend.domain.settings import Settings
from blend.domain.targets import watched_readings
from blend.planning.piles.parameters import DEFAULT_PICKING, PickingParameters
from blend.planning.piles.problem import Floats, Guide, Problem


class Course(NamedTuple):
    """One blend's way, with an entry for each reading."""

    start: Floats  # the last mix's means; NaN where they are not known
    destination: Floats
    low: Floats  # the range, drawn in by a margin
    high: Floats
    scale: Floats  # the step, or what stands in for it
    weight: Floats


@dataclass(frozen=True)
class Aims:
    readings: list[str]
    briefs: dict[str, Brief]
    courses: dict[str, Course]
    deviation: Floats  # of each reading in the stock; never 0
    parameters: PickingParameters

    def next_aim(self, course: Course, before: Floats) -> Floats:
        """The means that the mix after `before` should have."""
        most = self.parameters.largest_move * course.scale
        moved = before + np.clip(self.parameters.pace * (course.destination - before), -most, most)
        return np.clip(np.where(np.isnan(before), course.destination, moved), course.low, course.high)

    def as_means(self, values: Floats) -> Means:
        return {
            r: value for r, value in zip(self.readings, values.tolist(), strict=True) if not np.isnan(value)
        }


def find_aims(
    application: Application, settings: Settings, parameters: PickingParameters = DEFAULT_PICKING
) -> Aims:
    readings = watched_readings(application)
    briefs = {blend.name: Brief.of(application, settings, blend) for blend in application.ordered}
    in_stock = np.array([application.free_bales.mean_and_deviation(r) for r in readings]).reshape(-1, 2)
    mean, deviation = in_stock.T
    courses = {name: _course(brief, readings, mean, deviation, parameters) for name, brief in briefs.items()}
    # The blends with room make up for what the demanding ones take, so that together they take the stock's mean.
    low, high = (np.array([getattr(course, end) for course in courses.values()]) for end in ("low", "high"))
    taken = [brief.blend.size * brief.mixes_ordered for brief in briefs.values()]
    common, most = mean, parameters.most_made_up * deviation
    for _round in range(parameters.making_up_rounds):
        surplus = np.average(np.clip(common, low, high), axis=0, weights=taken) - mean
        common = np.clip(common - surplus, mean - most, mean + most)
    courses = {name: c._replace(destination=np.clip(common, c.low, c.high)) for name, c in courses.items()}
    return Aims(readings, briefs, courses, np.where(deviation > 0, deviation, 1.0), parameters)


def _course(
    brief: Brief, readings: list[str], mean: Floats, deviation: Floats, parameters: PickingParameters
) -> Course:
    targets = [brief.targets.get(reading, NO_TARGET) for reading in readings]
    step, low, high = (
        np.array([getattr(t, end) for t in targets], dtype=float) for end in ("max_step", "min", "max")
    )
    low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    usual = parameters.stand_in_step * np.where(deviation > 0, deviation, 1.0)
    scale = np.where(np.isnan(step), usual, np.clip(step, usual / 10, usual * 4))
    margin = np.minimum(parameters.margin * scale, np.maximum(high - low, 0) / 2)
    # A range far outside the stock would drag every other reading along.
    far = parameters.furthest_aim * deviation
    low, high = np.minimum(low + margin, mean + far), np.maximum(high - margin, mean - far)
    before = brief.application.previous_means.get(brief.blend.name, {})
    weight = [1.0 if r in brief.targets else reading_called(r).steadiness for r in readings]
    start = np.array([before.get(reading, np.nan) for reading in readings])
    return Course(start, mean, low, np.maximum(low, high), scale, np.array(weight))


def pile_readings(application: Application, readings: list[str]) -> tuple[Floats, Floats]:
    """The mean and the variance, [p, reading], of each pile in the scheme's order."""
    free, piles = application.free_bales, application.scheme.piles_in_order(application.stock)
    pile_of = np.zeros(len(free), dtype=np.int64)
    for p, pile in enumerate(piles):
        pile_of[free.by_pile.get(pile, [])] = p
    means, variances = np.zeros((2, len(piles), len(readings)))
    for r, reading in enumerate(readings):
        centre = free.mean_and_deviation(reading)[0]
        away, bales = (
            np.nan_to_num(free.values(reading) - centre),
            free.counts * ~np.isnan(free.values(reading)),
        )
        count, first, second = (np.bincount(pile_of, bales * away**power, len(piles)) for power in (0, 1, 2))
        mean, square = first / np.maximum(count, 1), second / np.maximum(count, 1)
        means[:, r], variances[:, r] = centre + mean, np.maximum(square - mean**2, 0)
    return means, variances


def guide_for(problem: Problem, application: Application, aims: Aims) -> Guide:
    """Draws the choice of piles toward those whose bales can meet the aims, the more so the less they vary."""
    parameters = aims.parameters
    means, variances = pile_readings(application, aims.readings)
    centre = np.average(means, axis=0, weights=problem.stock)
    within = np.sqrt(np.average(variances, axis=0, weights=problem.stock))
    goals, weights, usable = [], [], []
    for blend, orders in zip(problem.blends, problem.orders, strict=True):
        course = aims.courses[blend.name]
        path = [aims.next_aim(course, course.start)]
        path.append(aims.next_aim(course, path[0]) if orders > 1 else path[0])
        tolerance = parameters.pile_tolerance * course.scale + parameters.within_tolerance * within
        goals.append((np.mean(path, axis=0) - centre) * blend.size)
        weights.append(course.weight / (tolerance * blend.size) ** 2)
        free = application.free_bales
        allowed = free.counts * allowed_bales(aims.briefs[blend.name])
        usable.append([allowed[free.by_pile[pile]].sum() for pile in problem.piles])
    unit = (problem.weight.max() or 1.0) * problem.orders[:, None]
    shares = np.array(usable) / np.maximum(1, np.sum(usable, axis=1, keepdims=True))
    part = shares * problem.size[:, None]
    # How far each pile's bales lie from the stock's mean, against how far all its bales do.
    spread = ((means - centre) ** 2 + variances) / aims.deviation**2 - 1
    spread_weight = np.outer(parameters.pile_spread_weight / problem.size**2, np.ones(len(centre)))
    return Guide(
        value=np.hstack([means - centre, spread]),
        goal=np.hstack([goals, np.zeros_like(goals)]),
        weight=unit * np.hstack([parameters.aim_weight * np.array(weights), spread_weight]),
        part=part,
        part_weight=parameters.part_weight * unit / (1 + part),
    )

"""Turns the aims on readings into a pull on the choice of piles."""

import numpy as np

from blend.domain.case import Application
from blend.domain.rules.measured import allowed_bales
from blend.planning.bales.aims import Aims, pile_readings
from blend.planning.piles.problem import Guide, Problem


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

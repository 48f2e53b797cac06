"""Keeps a recipe until it must change: bales move from lot to lot for as long as that lowers the cost."""

import numpy as np

from blend.domain.program import Ints
from blend.planning.lots.choice import Choice
from blend.planning.lots.parameters import PARAMETERS


def _moves(choice: Choice, x: Ints) -> tuple[Ints, Ints, Ints]:
    """Out of each lot in the mix and into each with room: a few bales, or as many as will go."""
    out, into = (each.ravel() for each in np.meshgrid(np.flatnonzero(x), np.flatnonzero(x < choice.room)))
    most = np.minimum(x[out], (choice.room - x)[into])
    amounts = np.vstack([np.outer(PARAMETERS.amounts, np.ones_like(most)), most])
    possible = (amounts < most) & (out != into)
    possible[-1] = out != into
    kinds, pairs = possible.nonzero()
    return out[pairs], into[pairs], amounts[kinds, pairs]


def _moved(x: Ints, out: int, into: int, bales: int) -> Ints:
    moved = x.copy()
    moved[[out, into]] += -bales, bales
    return moved


def descend(choice: Choice, x: Ints) -> Ints:
    for _move in range(PARAMETERS.most_moves):
        out, into, bales = _moves(choice, x)
        if not len(out):
            break
        costs = choice.move_costs(x, out, into, bales)
        if costs[best := costs.argmin()] > -PARAMETERS.least_gain:
            break
        x = _moved(x, out[best], into[best], bales[best])
    return x


def _fill_costs(choice: Choice, x: Ints, bales: Ints) -> np.ndarray:
    """Of adding so many bales of each lot, rules aside."""
    off, lots = x @ choice.misses + bales[:, None] * choice.misses, np.arange(len(x))
    costs = (off**2).sum(axis=1) + choice.work[lots, x + bales] - choice.work[lots, x]
    return np.where(bales > 0, costs, np.inf)


def filled(choice: Choice, x: Ints) -> Ints:
    x = x.copy()
    while gap := choice.size - x.sum():
        bales = np.minimum(np.minimum(gap, choice.room - x), max(1, choice.size // 10))
        lot = _fill_costs(choice, x, bales).argmin()
        x[lot] += bales[lot]
    return x


def _starts(choice: Choice, x: Ints) -> list[Ints]:
    """Where a lot has ended, each of the likeliest lots takes its whole place."""
    if x.sum() > choice.size:  # the blend has become smaller
        x = x * choice.size // x.sum()
    if x.sum() == choice.size:
        return [x]
    bales = np.minimum(choice.size - x.sum(), choice.room - x)
    likeliest = np.argsort(_fill_costs(choice, x, bales), kind="stable")[: PARAMETERS.replacements]
    return [filled(choice, x + bales * (np.arange(len(x)) == lot)) for lot in likeliest]


def _exchanged(choice: Choice, x: Ints) -> list[Ints]:
    """The least harmful exchanges of a whole lot for a new one, from which a descent may reach what it could not."""
    out, into, bales = _moves(choice, x)
    if not len(whole := np.flatnonzero((bales == x[out]) & (x[into] == 0))):
        return []
    best = whole[np.argsort(choice.move_costs(x, out[whole], into[whole], bales[whole]), kind="stable")]
    return [_moved(x, out[move], into[move], bales[move]) for move in best[: 2 * PARAMETERS.replacements]]


def search(choice: Choice, start: Ints) -> Ints:
    x = min((descend(choice, x) for x in _starts(choice, np.minimum(start, choice.room))), key=choice.cost)
    for _round in range(PARAMETERS.retries):
        if not choice.penalty(x):
            break
        other = min((descend(choice, each) for each in _exchanged(choice, x)), key=choice.cost, default=x)
        if choice.cost(other) > choice.cost(x) - PARAMETERS.least_gain:
            break
        x = other
    return x

"""The order of a mix's bales along the opener, such that any short stretch resembles the whole."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from blend.domain.bale_list import Laydown
from blend.domain.classes import Bales, Pile, Scheme
from blend.domain.plan import Plan
from blend.domain.program import Floats, Ints

STRETCH = 6
SEED = 2005
RESTARTS = 4
RANDOM_ORDERS = 401
MEAN_WEIGHT, CLASS_WEIGHT, EXCEPTION_WEIGHT, TYPE_WEIGHT = 100.0, 25.0, 30.0, 1.0
PLUS_B_WEIGHT = 25.0
GOLDEN_RATIO = (1 + 5**0.5) / 2


def worst_stretch(readings: Sequence[float] | Floats) -> float:
    """How far the mean of six bales in a row can be from the mix's."""
    values = np.asarray(readings)
    width = min(STRETCH, len(values))
    return float(np.abs(np.convolve(values - values.mean(), np.ones(width), "valid")).max() / width)


def random_worst_stretch(readings: Sequence[float]) -> float:
    """The median of the worst stretch over random orders."""
    random = np.random.default_rng(SEED)
    orders = np.array([random.permutation(readings) for _order in range(RANDOM_ORDERS)])
    stretches = np.lib.stride_tricks.sliding_window_view(orders, min(STRETCH, len(readings)), axis=1)
    return float(np.median(np.abs(stretches.mean(axis=2) - np.mean(readings)).max(axis=1)))


def _together(size: int, width: int) -> Floats:
    """[i, j]: how many stretches hold both places. The row is a ring here, or the odd bales would go to its ends."""
    apart = np.abs(np.arange(size)[:, None] - np.arange(size))
    return (np.maximum(width - apart, 0) + np.maximum(width - (size - apart), 0)).astype(np.float64)


def _descend(order: Ints, terms: list[tuple[Floats, Floats]]) -> tuple[Ints, float]:
    """Swaps two bales for as long as that lowers the sum of together[i,j]·alike[i,j] over all the terms."""
    while True:
        change, cost = np.zeros((len(order), len(order))), 0.0
        for together, by_bale in terms:
            alike = by_bale[np.ix_(order, order)]
            pull = together @ alike
            change += _apart(together) * _apart(alike) - 2 * _apart((pull + pull.T) / 2)
            cost += float(np.trace(pull))
        i, j = divmod(int(change.round(7).argmin()), len(order))
        if change[i, j] > -1e-6:
            return order, cost
        order[[i, j]] = order[[j, i]]


def _apart(pairs: Floats) -> Floats:
    diagonal = np.diag(pairs)
    return diagonal[:, None] + diagonal - 2 * pairs


def _standardised(values: Floats) -> Floats:
    """A missing reading counts at the mean."""
    known = values[~np.isnan(values)]
    return (
        np.nan_to_num((values - known.mean()) / (known.std() + 1e-9)) if len(known) else np.zeros(len(values))
    )


def _terms(piles: Sequence[Pile], scheme: Scheme, alike: Floats) -> list[tuple[Floats, Floats]]:
    """`alike` is what each two bales cost in one stretch. Exception bales and types are spread too."""
    size = len(piles)
    exception = np.array([scheme.is_exception(pile) for pile in piles], dtype=float)
    types = np.array([scheme.ranks["type"][pile.type] for pile in piles])
    width, spacing = min(STRETCH, size), int(size // max(1, exception.sum()))
    side = (-1.0) ** np.arange(size)  # where there are two rows, they too should be alike
    return [
        (_together(size, width) + np.outer(side, side) * STRETCH / size, alike),
        (_together(size, spacing) * STRETCH / spacing, EXCEPTION_WEIGHT * np.outer(exception, exception)),
        (_together(size, width), TYPE_WEIGHT * (types[:, None] == types)),
    ]


def order_by_readings(bales: Laydown, scheme: Scheme) -> Laydown:
    """Evens out the stretches' true micronaire first and then their +b."""
    bales = tuple(sorted(bales, key=lambda row: (row.value("micronaire") or 0, row.name)))
    micronaire, plus_b = (
        _standardised(np.array([row.value(reading) for row in bales], dtype=float))
        for reading in ("micronaire", "plus_b")
    )
    alike = MEAN_WEIGHT * np.outer(micronaire, micronaire) + PLUS_B_WEIGHT * np.outer(plus_b, plus_b)
    terms = [term for term in _terms([row.pile for row in bales if row.pile], scheme, alike) if term[1].any()]
    # Steps of the golden ratio through the sorted bales are nearly even already.
    start = np.argsort(np.argsort(np.arange(len(bales)) * GOLDEN_RATIO % 1))
    return tuple(bales[index] for index in _descend(start, terms)[0])


def order_bales(mix: Bales, scheme: Scheme) -> list[Pile]:
    """Evens out the stretches' micronaire first, in mean and by class, then spreads the exception bales and the types."""
    bales = [pile for pile, count in mix.items() for _bale in range(count)]
    size, midpoints = len(bales), scheme.midpoints["micronaire"]
    scale = midpoints if all(pile.micronaire in midpoints for pile in mix) else scheme.ranks["micronaire"]
    micronaire = np.array([scale[pile.micronaire] for pile in bales], dtype=float)
    deviation = _standardised(micronaire)
    alike = MEAN_WEIGHT * np.outer(deviation, deviation) + CLASS_WEIGHT * (micronaire[:, None] == micronaire)
    terms = _terms(bales, scheme, alike)
    random = np.random.default_rng(SEED)
    tries = [_descend(random.permutation(size), terms) for _try in range(RESTARTS if size <= 120 else 1)]
    order = min(tries, key=lambda tried: (round(worst_stretch(micronaire[tried[0]]), 3), round(tried[1], 6)))[
        0
    ]
    return [bales[index] for index in order]


def in_order(plan: Plan, kept: Collection[str] = ()) -> Plan:
    """The plan with each mix's bales in order along the opener, except in the blends that are `kept`."""
    scheme = plan.application.scheme
    ordered = {
        name: laid if name in kept else tuple(order_by_readings(bales, scheme) for bales in laid)
        for name, laid in plan.laydowns.items()
    }
    return replace(plan, laydowns=ordered)

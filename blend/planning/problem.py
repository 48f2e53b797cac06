"""One application as arrays: b counts blends, p piles, c classes and g groups."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blend.domain.case import Application, Blend
from blend.domain.classes import AVERAGED, CHARACTERISTICS, STEADY, Bales, Pile, Scheme
from blend.domain.costs import cost_terms
from blend.domain.rules import TOLERANCE, Breakage, allowances, group_of, weights
from blend.domain.settings import Settings

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Range(NamedTuple):
    low: Floats
    high: Floats

    def excess(self, values: Floats | Ints) -> Floats:
        return np.maximum(self.low - values, 0) + np.maximum(values - self.high, 0)


class Rank(NamedTuple):
    """Orders plans: the smaller is the better."""

    breakage: Breakage
    objective: float
    class_distance: float
    pile_distance: float


@dataclass(frozen=True)
class Problem:
    scheme: Scheme
    blends: list[Blend]
    piles: list[Pile]
    classes: list[tuple[str, str]]
    stock: Ints  # [p]
    mixes: Ints  # [b], D
    size: Ints  # [b], Q
    class_of: Ints  # [p, characteristic]
    group_of: Ints  # [p, characteristic]
    per_origin: bool
    target: Floats  # [g], r·stock
    weight: Floats  # [g]
    limit: Range  # [b, c], bales a mix
    step: Range  # [b, c], bales a mix
    mean: Range  # [b, mean], of the sum of `midpoint` over a mix
    midpoint: Floats  # [p, mean], over the span of the scale
    has_previous: Flags  # [b]
    previous: Floats  # [b, c], scaled to today's size
    previous_piles: Floats  # [b, p], likewise
    steadiness: Floats  # [b, c], the cost of one bale of change
    cost: Floats  # [p], of taking one bale

    def class_counts(self, x: Ints) -> Ints:
        counts = [np.bincount(self.class_of.ravel(), np.repeat(mix, 5), len(self.classes)) for mix in x]
        return np.array(counts, dtype=np.int64)

    def residuals(self, x: Ints) -> Floats:
        """[g]: bales taken beyond the group's proportional part."""
        return (
            np.bincount(self.group_of.ravel(), np.repeat(self.mixes @ x, 5), len(self.target)) - self.target
        )

    def fits(self, x: Ints) -> bool:
        return bool(
            (x >= 0).all() and (x.sum(axis=1) == self.size).all() and (self.mixes @ x <= self.stock).all()
        )

    def rank(self, x: Ints) -> Rank:
        counts = self.class_counts(x)
        change = np.abs(counts - self.previous)
        off_mean = self.mean.excess(x @ self.midpoint)
        breakage = (off_mean[off_mean > 10 * TOLERANCE], self.limit.excess(counts), self.step.excess(counts))
        objective = (
            self.weight @ np.abs(self.residuals(x))
            + (self.steadiness * change).sum()
            + self.mixes @ x @ self.cost
        )
        return Rank(
            Breakage(*(round(float(excess.sum()), 6) for excess in breakage)),
            round(float(objective), 8),
            round(float(change[self.has_previous].sum()), 8),
            round(float(np.abs(x - self.previous_piles)[self.has_previous].sum()), 8),
        )

    def to_mixes(self, x: Ints) -> dict[str, Bales]:
        return {
            blend.name: {self.piles[p]: int(mix[p]) for p in np.flatnonzero(mix)}
            for blend, mix in zip(self.blends, x, strict=True)
        }

    def from_mixes(self, mixes: Mapping[str, Bales]) -> Ints:
        return np.array([[mixes[blend.name].get(pile, 0) for pile in self.piles] for blend in self.blends])


def _numbered(keys: Iterable[Hashable]) -> dict[Hashable, int]:
    return {key: index for index, key in enumerate(dict.fromkeys(keys))}


def build_problem(application: Application, settings: Settings, inward: bool = True) -> Problem:
    """`inward` rounds the bounds on counts to whole bales, which the published method does not."""
    scheme, blends = application.scheme, application.ordered
    piles = scheme.piles_in_order(application.stock)
    stock = np.array([application.stock[pile] for pile in piles], dtype=np.int64)
    mixes = np.array([application.orders[blend.name] for blend in blends])
    size = np.array([blend.size for blend in blends])
    weight = weights(application.stock, settings)

    rules = [allowances(application, settings, blend) for blend in blends]
    classes = list(
        dict.fromkeys(
            [
                *((k, pile.of(k)) for k in CHARACTERISTICS for pile in piles),
                *(rule[:2] for own in rules for rule in own),
            ]
        )
    )
    class_index = _numbered(classes)
    bounds = {
        rule: Range(np.zeros((len(blends), len(classes))), np.outer(size, np.ones(len(classes))))
        for rule in ("limit", "step")
    }
    previous = np.zeros((len(blends), len(classes)))
    for b, blend in enumerate(blends):
        for allowance in rules[b]:
            c = class_index[allowance[:2]]
            previous[b, c] = (allowance.previous or 0) * blend.size / 100
            for rule, band in allowance.bands.items():
                exact = (band.low * blend.size / 100, band.high * blend.size / 100)
                bounds[rule].low[b, c], bounds[rule].high[b, c] = (
                    band.in_bales(blend.size) if inward else exact
                )

    pile_groups = [[(k, group_of(pile, k, settings)) for k in CHARACTERISTICS] for pile in piles]
    groups = list(dict.fromkeys(group for own in pile_groups for group in own))
    group_index = _numbered(groups)
    group_ids = np.array([[group_index[group] for group in own] for own in pile_groups])
    rate = application.bales_ordered / max(1, stock.sum())

    befores = [application.previous.get(blend.name) or {} for blend in blends]
    has_previous = np.array([bool(before) for before in befores])
    scale = size / np.maximum(1, [sum(before.values()) for before in befores])
    costs = cost_terms(application, settings)
    steady_weight = [weight[k] if k in STEADY else 0.0 for k, _name in classes]
    return Problem(
        scheme=scheme,
        blends=blends,
        piles=piles,
        classes=classes,
        stock=stock,
        mixes=mixes,
        size=size,
        class_of=np.array([[class_index[k, pile.of(k)] for k in CHARACTERISTICS] for pile in piles]),
        group_of=group_ids,
        per_origin=settings.drift == "per-origin",
        target=(rate * np.bincount(group_ids.ravel(), np.repeat(stock, 5))).astype(np.float64),
        weight=np.array([weight[k] for k, _group in groups]),
        limit=bounds["limit"],
        step=bounds["step"],
        mean=_mean_ranges(scheme, blends),
        midpoint=np.array(
            [[scheme.midpoints[k].get(pile.of(k), 0) / scheme.span(k) for k in AVERAGED] for pile in piles]
        ),
        has_previous=has_previous,
        previous=previous,
        previous_piles=np.array([[before.get(pile, 0) for pile in piles] for before in befores])
        * scale[:, None],
        steadiness=settings.steadiness * np.outer(mixes * has_previous, steady_weight),
        cost=np.array([costs.get(pile, 0.0) for pile in piles]),
    )


def _mean_ranges(scheme: Scheme, blends: list[Blend]) -> Range:
    ranges = Range(np.full((len(blends), 2), -np.inf), np.full((len(blends), 2), np.inf))
    for b, blend in enumerate(blends):
        for k, ends in blend.mean_ranges.items():
            for side, end in zip(ranges, ends, strict=True):
                if end is not None:
                    side[b, AVERAGED.index(k)] = end * blend.size / scheme.span(k)
    return ranges

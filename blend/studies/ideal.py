"""The stock that a specification implies."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from blend.domain.classes import CHARACTERISTICS, by_class
from blend.studies.outlook import Prospect


class Ideal(NamedTuple):
    characteristic: str
    name: str
    bales: int
    ideal: float  # bales, in a stock of the same size


def ideal_stock(prospect: Prospect) -> list[Ideal]:
    """The stock that the demand and the standard shares imply, for each characteristic that has such shares."""
    today, ideals = prospect.today, []
    for k in CHARACTERISTICS:
        wanted: dict[str, float] = defaultdict(float)
        for expected in prospect.coming:
            for blend in replace(today, orders=expected.orders).ordered:
                standard = {name: blend.limit(k, name).spec_std_pct or 0 for name in blend.listed(k)}
                for name, share in standard.items():
                    wanted[name] += (
                        blend.size * expected.orders[blend.name] * share / (sum(standard.values()) or 1)
                    )
        if need := sum(wanted.values()):
            held = by_class(today.stock, k)
            names = today.scheme.in_order(k, [*held, *(name for name in wanted if wanted[name])])
            ideals += [Ideal(k, name, held[name], held.total() * wanted[name] / need) for name in names]
    return ideals

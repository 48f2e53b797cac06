"""Seeded synthetic applications, from easy to impossible."""

from __future__ import annotations

import itertools
from collections import Counter
from random import Random

from blend.domain.case import Application, Blend, Limit
from blend.domain.classes import Pile, shares
from blend.domain.settings import Settings


def awkward_case(
    seed: int, most_piles: int, most_blends: int, most_size: int
) -> tuple[Application, Settings]:
    """Makes a case with scarce piles, tight limits and classes that have left the stock."""
    random = Random(seed)
    possible_piles = [Pile(*classes) for classes in itertools.product("ABE", "0", "35", "FMG", "12")]
    piles = random.sample(possible_piles, random.randint(max(1, most_piles // 3), most_piles))
    blends, previous, orders = {}, {}, {}
    for name in "PQRSTU"[: random.randint(1, most_blends)]:
        size = random.randint(max(2, most_size // 3), most_size)
        known = piles + random.sample(possible_piles, random.random() < 0.2)
        before = dict(Counter(random.choices(known, k=size + random.choice([0, 0, 0, 1]))))
        limits = {
            (characteristic, item): Limit(
                max(0, round(share) - random.choice([5, 15, 40])),
                min(100, round(share) + random.choice([0, 15, 40])),
            )
            for characteristic in ("type", "micronaire", "origin")
            for item, share in shares(before, characteristic).items()
            if random.random() < 0.3
        }
        means = {"micronaire": (random.choice([3.6, 3.9, 4.1]), random.choice([4.15, 4.4]))}
        blends[name] = Blend(name, size, means if random.random() < 0.5 else {}, limits)
        orders[name] = random.randint(1, 4)
        if random.random() < 0.85:
            previous[name] = before
    need = sum(blends[name].size * mix_count for name, mix_count in orders.items())
    most = max(2, round(random.choice([2.5, 4, 10]) * need / len(piles)))
    settings = Settings(
        max_step=random.choice([0, 5, 10, 20, 35]),
        steadiness=random.choice([0, 0.3, 0.9]),
        drift=random.choice(["per-origin", "overall"]),
    )
    return Application(
        1, {pile: random.randint(1, most) for pile in piles}, blends, orders, previous
    ), settings


def company_case(seed: int, piles: int, origins: int) -> Application:
    """Makes fourteen blends over a stock of skewed piles, with limits around each blend's previous mix."""
    random = Random(seed)
    possible_piles = [
        Pile(*classes)
        for classes in itertools.product(
            "ABDEFHIJKLMOPQRS", "0", "35", "XFMG", map(str, range(1, origins + 1))
        )
    ]
    stock = {
        pile: 1 + round(random.lognormvariate(3.9, 1.0)) for pile in random.sample(possible_piles, piles)
    }
    blends, previous, orders = {}, {}, {}
    for name in (f"Blend {number}" for number in range(1, 15)):
        size = random.randint(15, 93)
        previous[name] = dict(Counter(random.choices(list(stock), list(stock.values()), k=size)))
        limits = {
            (characteristic, item): Limit(max(0, 5 * (share // 5) - 10), min(100, 5 * (share // 5) + 15))
            for characteristic in ("category", "micronaire")
            for item, share in shares(previous[name], characteristic).items()
        }
        blends[name] = Blend(name, size, {"micronaire": (3.5, 4.7), "category": (3.4, 7)}, limits)
        orders[name] = random.randint(2, 10)
    return Application(1, stock, blends, orders, previous)

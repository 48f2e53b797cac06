"""Seeded synthetic mills with HVI readings, as folders of CSV files. No figure in them is a real bale's.

python -m benchmarks.synthetic_cotton                     rebuilds the shipped sample-hvi
python -m benchmarks.synthetic_cotton KIND SEED FOLDER    KIND is mill, lots or company
"""

from __future__ import annotations

import csv
import datetime
import math
import random
import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from blend.domain.classes import DEFAULT_SCHEME, Pile
from blend.domain.classing import Classer
from blend.shipped import SAMPLE_HVI, SYNTHETIC_FARM

Row = dict[str, Any]
Tables = dict[str, list[Row]]


class Fibre(NamedTuple):
    """A reading's mean, and its standard deviations. Those of farms and lots are near a real Brazilian stock's."""

    mean: float
    between_farms: float
    between_lots: float
    within_lot: float
    new_crop: float  # how far the mean shifts
    with_staple: float = 0.0  # its correlation with what long, strong and even cotton have in common
    decimals: int = 1


FIBRE = {
    "micronaire": Fibre(4.15, 0.20, 0.20, 0.15, 0.25, decimals=2),
    "length": Fibre(29.2, 0.48, 0.50, 0.55, -0.3, 0.75),
    "strength": Fibre(30.0, 0.55, 0.90, 1.15, -0.4, 0.7),
    "uniformity": Fibre(81.8, 0.45, 0.70, 0.85, 0.0, 0.7),
    "sfi": Fibre(9.0, 0.65, 0.60, 0.80, 0.2, -0.7),
    "rd": Fibre(78.0, 1.35, 1.10, 0.95, 1.0),
    "plus_b": Fibre(8.9, 0.48, 0.35, 0.38, -0.7),
}
STEPS = {"micronaire": 0.1, "length": 0.25, "strength": 0.5, "rd": 1.0, "plus_b": 0.2}
DEMANDS = {"length": 0.3, "strength": 0.3}  # how far above the opening stock a demanding blend's minimum is
SHORTEST_BALE = 1.9  # millimetres below the opening stock's mean, in a demanding blend
FIRST_DAY, DAYS_APART = datetime.date(2026, 6, 1), 2


class Order(NamedTuple):
    blend: str
    size: int
    mixes: int
    demanding: bool = False


@dataclass(frozen=True)
class Mill:
    bales: int = 6000
    farms: int = 6
    applications: int = 12
    orders: Sequence[Order] = (Order("Denim", 48, 3), Order("Carded", 40, 3), Order("Combed", 36, 2, True))
    deliveries: Sequence[int] = (3, 5, 7, 9, 11)  # each replaces what two applications take
    new_crop_from: int = 5
    by_lot: bool = False
    with_mix_before: bool = False


MILLS = {
    "mill": Mill(),
    "lots": Mill(
        applications=16,
        orders=[order._replace(demanding=False) for order in Mill.orders],
        deliveries=(),
        by_lot=True,
    ),
    "company": Mill(
        bales=60_000,
        farms=20,
        applications=3,
        orders=[Order(f"Blend {n + 1}", (48, 40, 36)[n % 3], 3 + n % 2, n % 7 == 6) for n in range(14)],
        deliveries=(3,),
    ),
}
SAMPLE, SAMPLE_SEED = (
    replace(Mill(), bales=4000, applications=8, deliveries=(3, 5, 7), with_mix_before=True),
    1,
)


class Gin:
    """Presses lots of bales from its farms."""

    def __init__(self, seed: int, farms: int) -> None:
        self.random, self.lots = random.Random(seed), 0
        crop = {name: fibre.mean for name, fibre in FIBRE.items()}
        self.farms = {f"{SYNTHETIC_FARM} {n + 1}": self._around(crop, "between_farms") for n in range(farms)}

    def _around(self, centre: Mapping[str, float], deviation: str) -> dict[str, float]:
        staple = self.random.gauss(0, 1)
        return {
            name: centre[name]
            + getattr(fibre, deviation)
            * (fibre.with_staple * staple + math.sqrt(1 - fibre.with_staple**2) * self.random.gauss(0, 1))
            for name, fibre in FIBRE.items()
        }

    def press(self, bales: int, new_crop: bool, received: Callable[[float], datetime.date]) -> list[Row]:
        """Whole lots, until there are this many bales. `received` is given the part of them pressed so far."""
        rows: list[Row] = []
        while len(rows) < bales:
            rows += self._lot(new_crop, received(len(rows) / bales))
        return rows

    def _lot(self, new_crop: bool, received: datetime.date) -> list[Row]:
        self.lots += 1
        origin, farm = self.random.choice(list(self.farms.items()))
        crop = {name: farm[name] + new_crop * fibre.new_crop for name, fibre in FIBRE.items()}
        lot, weight = self._around(crop, "between_lots"), self.random.uniform(200, 230)
        price_per_kg = 9.2 + 0.15 * (lot["length"] - FIBRE["length"].mean) + self.random.gauss(0, 0.1)
        aisle, bay = divmod(self.lots - 1, 12)
        rows = []
        for number in range(1, self.random.randint(90, 130) + 1):
            bale = {
                name: round(x, FIBRE[name].decimals) for name, x in self._around(lot, "within_lot").items()
            }
            kg = round(weight + self.random.uniform(-5, 5), 1)
            rows.append(
                {"bale": f"S{self.lots:03d}{number:03d}", "lot": f"L{self.lots:03d}", "origin": origin}
                | bale
                | {"grade": colour_grade(bale), "weight": kg, "price": round(kg * price_per_kg, 2)}
                | {"location": f"{chr(65 + aisle % 26)}{bay + 1}", "received": received}
            )
        return rows


def colour_grade(readings: Mapping[str, float]) -> str:
    """A rough stand-in for the colour chart: duller cotton has a higher first digit, yellower a higher second."""
    dullness = 2 + sum(readings["rd"] < cut for cut in (79.5, 76.5))
    return f"{dullness}{1 + (readings['plus_b'] > 10.2)}"


def _means(bales: Sequence[Row]) -> dict[str, float]:
    return {name: fmean(bale[name] for bale in bales) for name in FIBRE}


def _as_lots(bales: Sequence[Row]) -> list[Row]:
    lots: dict[str, list[Row]] = {}
    for bale in bales:
        lots.setdefault(bale["lot"], []).append(bale)
    return [
        {"lot": name, "origin": lot[0]["origin"], "bales": len(lot), "grade": colour_grade(_means(lot))}
        | {reading: round(mean, FIBRE[reading].decimals) for reading, mean in _means(lot).items()}
        for name, lot in lots.items()
    ]


def _targets(order: Order, stock: Mapping[str, float]) -> list[Row]:
    return [
        {
            "blend": order.blend,
            "reading": name,
            "max_step": step,
            "max_cv_pct": 12 if name == "micronaire" else None,
            "min": round(stock[name] + DEMANDS[name], 1) if order.demanding and name in DEMANDS else None,
            "bale_min": round(stock[name] - SHORTEST_BALE, 1)
            if order.demanding and name == "length"
            else None,
        }
        for name, step in STEPS.items()
    ]


def _mixes_before(mill: Mill, stock: Sequence[Row]) -> Tables:
    """Each blend's last mix was an even draw from the stock or, for a demanding blend, from its longer bales."""
    classer, previous, means = Classer(DEFAULT_SCHEME), [], []

    def pile(bale: Row) -> Pile:
        category, micronaire = classer.category_by_sci(bale), classer.micronaire(bale["micronaire"])
        return classer.pile(bale["grade"], False, category, micronaire, bale["origin"])

    for order in mill.orders:
        pool = sorted(stock, key=lambda bale: bale["length"])[len(stock) // 4 if order.demanding else 0 :]
        piles = sorted(map(pile, pool))
        drawn = Counter(piles[int((n + 0.5) * len(piles) / order.size)] for n in range(order.size))
        previous += [
            {"blend": order.blend, "code": each.code, "origin": each.origin, "bales": count}
            for each, count in drawn.items()
        ]
        means += [{"blend": order.blend, "reading": k, "mean": round(x, 2)} for k, x in _means(pool).items()]
    return {"previous": previous, "previous_means": means}


def tables(mill: Mill, seed: int) -> Tables:
    def date(application: int) -> datetime.date:
        return FIRST_DAY + datetime.timedelta(DAYS_APART * (application - 1))

    gin = Gin(seed, mill.farms)
    stock = gin.press(mill.bales, False, lambda part: FIRST_DAY - datetime.timedelta(round(60 - 58 * part)))
    delivered, means = 2 * sum(order.size * order.mixes for order in mill.orders), _means(stock)
    case = {
        "bale_list": _as_lots(stock) if mill.by_lot else stock,
        "blends": [{"blend": o.blend, "bales_per_mix": o.size, "max_lot_pct": 20} for o in mill.orders],
        "targets": [target for order in mill.orders for target in _targets(order, means)],
        "demand": [
            {"application": number, "date": date(number), "blend": order.blend, "mixes": order.mixes}
            for number in range(1, mill.applications + 1)
            for order in mill.orders
        ],
        "deliveries": [
            {"application": number} | bale | {"received": date(number)}
            for number in mill.deliveries
            for bale in gin.press(delivered, number >= mill.new_crop_from, lambda _part: FIRST_DAY)
        ],
    }
    case |= _mixes_before(mill, stock) if mill.with_mix_before else {}
    return {name: rows for name, rows in case.items() if rows}


def write_case(mill: Mill, seed: int, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables(mill, seed).items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    return folder


if __name__ == "__main__":
    match sys.argv[1:]:
        case []:
            write_case(SAMPLE, SAMPLE_SEED, SAMPLE_HVI)
        case [kind, seed, folder] if kind in MILLS:
            write_case(MILLS[kind], int(seed), Path(folder))
        case _:
            sys.exit(__doc__)

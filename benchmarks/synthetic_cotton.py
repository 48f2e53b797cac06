"""Seeded synthetic mills with HVI readings, as folders of CSV files. No figure in them is a real bale's.

python -m benchmarks.synthetic_cotton                     rebuilds the shipped sample-hvi
python -m benchmarks.synthetic_cotton KIND SEED FOLDER    KIND is mill, season, lots, even-lots or company
"""

from __future__ import annotations

import csv
import datetime
import math
import random
import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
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
    deliveries: Sequence[int] = (3, 5, 7, 9, 11)  # each replaces what is taken between two
    new_crop_from: int = 5
    by_lot: bool = False
    at_work: bool = False  # it has last mixes, a step on the crop, and plans by lot
    max_lots: int | None = None
    max_lot_pct: float = 20
    lot_bales: tuple[int, int] = (90, 130)
    # The deviations between all its lots, where those are not FIBRE's.
    between_lots: Mapping[str, float] = field(default_factory=dict)


MILLS = {
    "mill": Mill(),
    "lots": Mill(
        applications=16,
        orders=[order._replace(demanding=False) for order in Mill.orders],
        deliveries=(),
        by_lot=True,
    ),
    "season": Mill(applications=24, deliveries=range(3, 24, 2), max_lots=12),
    # The sizes and deviations of an Indian mill's mixing sheets: see docs/results.md.
    "even-lots": Mill(
        bales=4500,
        farms=1,
        applications=40,
        orders=[Order("Ring", 66, 1)],
        deliveries=range(5, 40, 4),
        new_crop_from=99,
        by_lot=True,
        max_lots=17,
        max_lot_pct=8,
        lot_bales=(20, 100),
        between_lots={"micronaire": 0.23, "length": 0.31, "strength": 0.28, "rd": 0.84, "plus_b": 0.35},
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
    replace(Mill(), bales=4000, applications=8, deliveries=(3, 5, 7), max_lots=12, at_work=True),
    1,
)


class Gin:
    """Presses lots of bales from its farms."""

    def __init__(self, seed: int, mill: Mill) -> None:
        self.random, self.lots, self.mill = random.Random(seed), 0, mill
        crop = {name: fibre.mean for name, fibre in FIBRE.items()}
        self.farms = {
            f"{SYNTHETIC_FARM} {n + 1}": self._around(crop, "between_farms") for n in range(mill.farms)
        }

    def _around(self, centre: Mapping[str, float], deviation: str) -> dict[str, float]:
        staple, given = self.random.gauss(0, 1), self.mill.between_lots if deviation == "between_lots" else {}
        return {
            name: centre[name]
            + given.get(name, getattr(fibre, deviation))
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
        for number in range(1, self.random.randint(*self.mill.lot_bales) + 1):
            bale = {
                name: round(x, FIBRE[name].decimals) for name, x in self._around(lot, "within_lot").items()
            }
            kg = round(weight + self.random.uniform(-5, 5), 1)
            rows.append(
                {"bale": f"S{self.lots:03d}{number:03d}", "lot": f"L{self.lots:03d}", "origin": origin}
                | bale
                | {"crop": "2026" if new_crop else "2025"}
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


def _mix_before(order: Order, stock: Sequence[Row], dice: random.Random) -> list[Row]:
    """Ten of the older lots, together like the stock or, for a demanding blend, like its longer bales."""
    lots: dict[str, list[Row]] = {}
    for bale in stock:
        lots.setdefault(bale["lot"], []).append(bale)
    aim = _means(sorted(stock, key=lambda bale: bale["length"])[len(stock) // 4 if order.demanding else 0 :])

    def drawn() -> list[Row]:
        chosen = dice.sample(list(lots)[:16], 10)
        return [lots[chosen[n % 10]][n // 10] for n in range(order.size)]

    def miss(bales: Sequence[Row]) -> float:
        means = _means(bales)
        return sum(((means[name] - aim[name]) / step) ** 2 for name, step in STEPS.items())

    return min((drawn() for _try in range(2000)), key=miss)


def _at_work(mill: Mill, stock: Sequence[Row]) -> Tables:
    classer, dice = Classer(DEFAULT_SCHEME), random.Random(len(stock))
    mixes = {order.blend: _mix_before(order, stock, dice) for order in mill.orders}

    def pile(bale: Row) -> Pile:
        category, micronaire = classer.category_by_sci(bale), classer.micronaire(bale["micronaire"])
        return classer.pile(bale["grade"], False, category, micronaire, bale["origin"])

    return {
        "previous": [
            {"blend": name, "code": each.code, "origin": each.origin, "bales": count}
            for name, bales in mixes.items()
            for each, count in sorted(Counter(map(pile, bales)).items())
        ],
        "previous_lots": [
            {"blend": name, "lot": lot, "bales": count}
            for name, bales in mixes.items()
            for lot, count in sorted(Counter(bale["lot"] for bale in bales).items())
        ],
        "previous_means": [
            {"blend": name, "reading": reading, "mean": round(mean, 2)}
            for name, bales in mixes.items()
            for reading, mean in _means(bales).items()
        ],
        "shares": [{"blend": name, "column": "crop", "max_step": 15} for name in mixes],
        "settings": [{"setting": "plan_by", "value": "lot"}, {"setting": "pick_by", "value": "front"}],
    }


def tables(mill: Mill, seed: int) -> Tables:
    def date(application: int) -> datetime.date:
        return FIRST_DAY + datetime.timedelta(DAYS_APART * (application - 1))

    gin = Gin(seed, mill)
    stock = gin.press(mill.bales, False, lambda part: FIRST_DAY - datetime.timedelta(round(60 - 58 * part)))
    apart = mill.deliveries[1] - mill.deliveries[0] if mill.deliveries[1:] else 2
    delivered, means = apart * sum(order.size * order.mixes for order in mill.orders), _means(stock)
    case = {
        "bale_list": _as_lots(stock) if mill.by_lot else stock,
        "blends": [
            {
                "blend": o.blend,
                "bales_per_mix": o.size,
                "max_lot_pct": mill.max_lot_pct,
                "max_lots": mill.max_lots,
            }
            for o in mill.orders
        ],
        "targets": [target for order in mill.orders for target in _targets(order, means)],
        "demand": [
            {"application": number, "date": date(number), "blend": order.blend, "mixes": order.mixes}
            for number in range(1, mill.applications + 1)
            for order in mill.orders
        ],
        "deliveries": [
            {"application": number} | row | {"received": date(number)}
            for number in mill.deliveries
            for bales in [gin.press(delivered, number >= mill.new_crop_from, lambda _part: FIRST_DAY)]
            for row in (_as_lots(bales) if mill.by_lot else bales)
        ],
    }
    case |= _at_work(mill, stock) if mill.at_work else {}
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

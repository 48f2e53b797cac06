"""Characteristics, piles and the class scheme."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from blend.i18n import Text

CHARACTERISTICS = ("type", "reduction", "category", "micronaire", "origin")
CODED = tuple(k for k in CHARACTERISTICS if k != "origin")  # spelt in a pile's code, in this order
STEADY = ("type", "category", "micronaire")  # watched by steadiness and mix change
AVERAGED = ("micronaire", "category")  # have a mean with a range

CHARACTERISTIC_NAMES = {
    "type": Text("Type"),
    "reduction": Text("Reduction"),
    "category": Text("Category"),
    "micronaire": Text("Micronaire"),
    "origin": Text("Origin"),
}


NO_ORIGIN = "-"  # of a list that names none


def class_name(characteristic: str, name: Text | str) -> Text:
    return Text("{characteristic} {name}", characteristic=CHARACTERISTIC_NAMES[characteristic], name=name)


class Pile(NamedTuple):
    """The bales that share their class in every characteristic."""

    type: str
    reduction: str
    category: str
    micronaire: str
    origin: str

    @property
    def in_words(self) -> Text | str:
        return (
            self.code
            if self.origin == NO_ORIGIN
            else Text("{code}, origin {origin}", code=self.code, origin=self.origin)
        )

    @property
    def code(self) -> str:
        return "".join(self[: len(CODED)])

    @property
    def label(self) -> str:
        return f"{self.code}/{self.origin}"

    def of(self, characteristic: str) -> str:
        return getattr(self, characteristic)


Bales = Mapping[Pile, int]  # a stock, a mix or a movement


def by_class(bales: Bales, characteristic: str) -> Counter[str]:
    counts: dict[str, int] = {}
    index = CHARACTERISTICS.index(characteristic)
    for pile, count in bales.items():
        if count:
            counts[pile[index]] = counts.get(pile[index], 0) + count
    return Counter(counts)


def shares(bales: Bales, characteristic: str) -> dict[str, float]:
    """Each class's part of the bales, in percent."""
    total = sum(bales.values())
    return {name: 100 * count / total for name, count in by_class(bales, characteristic).items()}


def added(*parts: Bales) -> dict[Pile, int]:
    """The sum, pile by pile. A pile that would go negative is empty."""
    total: Counter[Pile] = Counter()
    for part in parts:
        total.update(part)
    return dict(+total)


def times(bales: Bales, factor: int) -> dict[Pile, int]:
    return {pile: count * factor for pile, count in bales.items()}


def _next_tenth(cut: float) -> float:
    """The least reading on a cut's upper side, as micronaire is rounded to one decimal before it is classed."""
    return math.ceil(round(cut * 10, 6)) / 10


@dataclass(frozen=True)
class Class:
    """One value of a characteristic. The fields after `value` serve to class a bale list."""

    characteristic: str
    name: str
    label: str = ""
    value: float | None = None  # the midpoint
    grades: tuple[str, ...] = ()
    from_reading: float | None = None
    from_sci: float | None = None
    exception: bool = False


@dataclass(frozen=True)
class Scheme:
    """A mill's classes. Within a characteristic, neighbours in the list are alike."""

    classes: tuple[Class, ...]

    def of(self, characteristic: str) -> list[Class]:
        return [item for item in self.classes if item.characteristic == characteristic]

    @cached_property
    def ranks(self) -> dict[str, dict[str, int]]:
        return {k: {item.name: rank for rank, item in enumerate(self.of(k))} for k in CHARACTERISTICS}

    @cached_property
    def midpoints(self) -> dict[str, dict[str, float]]:
        return {k: {item.name: item.value for item in self.of(k) if item.value is not None} for k in AVERAGED}

    def span(self, characteristic: str) -> float:
        """The distance from the lowest midpoint to the highest, on which scale different means compare."""
        values = self.midpoints[characteristic].values()
        return max(values, default=0) - min(values, default=0) or 1.0

    def mean(self, bales: Bales, characteristic: str) -> float | None:
        counts, midpoints = by_class(bales, characteristic), self.midpoints[characteristic]
        if not counts or not counts.keys() <= midpoints.keys():
            return None
        return sum(midpoints[name] * count for name, count in counts.items()) / counts.total()

    def called(self, characteristic: str, name: str, by_lot: bool = False) -> Text | str:
        """A class with what it stands for. A mill that plans by lot knows only the latter: 31, not H."""
        meaning = self.stands_for(characteristic, name)
        return (
            (meaning if by_lot else Text("{name} ({meaning})", name=name, meaning=meaning))
            if meaning
            else name
        )

    def titled(self, characteristic: str, name: str, by_lot: bool = False) -> Text:
        return class_name(characteristic, self.called(characteristic, name, by_lot))

    def stands_for(self, characteristic: str, name: str) -> Text | str:
        """A class's label, or else its colour grades or its micronaire readings. Empty if it has none."""
        item = next((each for each in self.of(characteristic) if each.name == name), None)
        if item is None:
            return ""
        if item.label or characteristic != "micronaire" or item.from_reading is None:
            return item.label or ", ".join(f"{grade}x" if len(grade) == 1 else grade for grade in item.grades)
        cuts = [each.from_reading for each in self.of(characteristic) if each.from_reading is not None]
        above = [cut for cut in cuts if cut > item.from_reading]
        low = _next_tenth(item.from_reading)
        if not above:
            return Text("from {reading:.1f}", reading=low)
        if not low:
            return Text("under {reading:.1f}", reading=_next_tenth(min(above)))
        return Text("{low:.1f}-{high:.1f}", low=low, high=_next_tenth(min(above)) - 0.1)

    def is_exception(self, pile: Pile) -> bool:
        return any(item.exception and pile.of(item.characteristic) == item.name for item in self.classes)

    def _order(self, characteristic: str, name: str) -> tuple[int, str, str]:
        ranks = self.ranks[characteristic]
        return ranks.get(name, len(ranks)), name.zfill(20) if name.isdigit() else name, name

    def in_order(self, characteristic: str, names: Iterable[str]) -> list[str]:
        return sorted(set(names), key=lambda name: self._order(characteristic, name))

    def piles_in_order(self, piles: Iterable[Pile]) -> list[Pile]:
        return sorted(set(piles), key=lambda pile: [self._order(k, pile.of(k)) for k in CHARACTERISTICS])

    def ordered(self, bales: Bales) -> dict[Pile, int]:
        """Without the empty piles."""
        return {pile: bales[pile] for pile in self.piles_in_order(bales) if bales[pile]}

    def distance(self, one: Pile, other: Pile) -> tuple[int, int, int, bool]:
        """The smaller tuple is the nearer pile: same category and micronaire first, then the nearest type."""
        apart = {k: abs(self.ranks[k][one.of(k)] - self.ranks[k][other.of(k)]) for k in CODED}
        return (
            apart["category"] + apart["micronaire"],
            apart["type"],
            apart["reduction"],
            one.origin != other.origin,
        )


_GRADES = "11 12 13 21 22 23 24 31 32 33 34 40 41 42 43 44 51 52 53 54 61 62 63"

# Annex 1 of Zago (2005). The midpoints of L and H and the SCI cuts are our assumptions.
DEFAULT_SCHEME = Scheme(
    (
        *(
            Class("type", name, grades=(grade,))
            for name, grade in zip("ABCDEFGHIJKLMNOPQRSTUVX", _GRADES.split(), strict=True)
        ),
        *(Class("type", digit, grades=(digit,), exception=True) for digit in "1234"),
        Class("type", "5", grades=("5", "6"), exception=True),
        Class("reduction", "0"),
        Class("reduction", "T", exception=True),
        Class("category", "1", value=1.5, from_reading=1, from_sci=0, exception=True),
        Class("category", "3", value=3.5, from_reading=3, from_sci=100),
        Class("category", "5", value=6.0, from_reading=5, from_sci=120),
        Class("micronaire", "L", value=2.8, from_reading=0, exception=True),
        Class("micronaire", "X", value=3.2, from_reading=3.0),
        Class("micronaire", "F", value=3.65, from_reading=3.5),
        Class("micronaire", "M", value=4.1, from_reading=3.9),
        Class("micronaire", "G", value=4.65, from_reading=4.4),
        Class("micronaire", "H", value=5.1, from_reading=5.0, exception=True),
    )
)

"""A list of bales or lots, with its readings as arrays."""

from __future__ import annotations

import datetime
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from blend.digest import digest
from blend.domain.classes import Bales, Pile, Scheme
from blend.domain.list_row import ListRow
from blend.domain.readings import ON_ANOTHER_SCALE, Scales, scale_of
from blend.domain.tags import TagIndex

T = TypeVar("T")
_SAMPLED = 99  # rows that tell a scale
# One mix's cotton along the opener. A lot's row stands once for each bale taken.
Laydown = tuple[ListRow, ...]
Laydowns = Mapping[str, tuple[Laydown, ...]]  # every mix of each blend


def bales_in(laydowns: Laydowns) -> list[ListRow]:
    return [row for laid in laydowns.values() for mix in laid for row in mix]


def total(rows: Iterable[ListRow]) -> int:
    return sum(row.bales for row in rows)


def piles_of(laydown: Iterable[ListRow]) -> dict[Pile, int]:
    return dict(Counter(row.pile for row in laydown if row.pile))


def with_recovered(order: Sequence[T], recovered: int) -> list[T | None]:
    """None stands for a bale of recovered fibre. They go at even distances."""
    size = len(order) + recovered
    places, cotton = {int((index + 0.5) * size / recovered) for index in range(recovered)}, iter(order)
    return [None if place in places else next(cotton) for place in range(size)]


def unlisted(pile: Pile, bales: int, scheme: Scheme) -> ListRow:
    """Bales that no list names. All that is known of them is their class, whose midpoint stands for micronaire."""
    midpoint = scheme.midpoints["micronaire"].get(pile.micronaire)
    return ListRow(pile, {"micronaire": midpoint} if midpoint else {}, count=bales, unlisted=True)


class BaleList(tuple[ListRow, ...]):
    """The rows never change, so what is worked out from them is kept."""

    def __repr__(self) -> str:
        return self._digest

    @cached_property
    def _digest(self) -> str:
        return f"BaleList({digest(tuple.__repr__(self))})"

    @cached_property
    def free(self) -> BaleList:
        """The rows that a mix may take, the oldest first. A row with no date counts as older than all with one."""
        rows = [row for row in self if row.pile and row.bales and not row.blocked]
        return BaleList(sorted(rows, key=lambda row: row.received or datetime.date.min))

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        return np.array([row.bales for row in self], dtype=np.int64)

    @cached_property
    def by_pile(self) -> dict[Pile, NDArray[np.int64]]:
        """The positions of each pile's rows."""
        positions = defaultdict(list)
        for position, row in enumerate(self):
            positions[row.pile].append(position)
        return {pile: np.array(rows) for pile, rows in positions.items() if pile}

    @cached_property
    def piles(self) -> dict[Pile, int]:
        return {pile: int(self.counts[rows].sum()) for pile, rows in self.by_pile.items()}

    @cached_property
    def by_key(self) -> dict[Hashable, list[int]]:
        """The positions of the rows that share each key."""
        positions = defaultdict(list)
        for position, row in enumerate(self):
            positions[row.key].append(position)
        return dict(positions)

    @cached_property
    def tags(self) -> TagIndex[ListRow]:
        return TagIndex(self)

    @cached_property
    def lots(self) -> NDArray[np.int64]:
        """A number for each row's lot, from 1; 0 for a row in no lot."""
        numbers: dict[str | None, int] = {None: 0}
        return np.array([numbers.setdefault(row.lot, len(numbers)) for row in self], dtype=np.int64)

    @cached_property
    def readings(self) -> frozenset[str]:
        return frozenset().union(*{tuple(row.readings) for row in self})

    @cached_property
    def texts(self) -> frozenset[str]:
        return frozenset(column for row in self for column in row.texts)

    @cached_property
    def _values(self) -> dict[str, NDArray[np.float64]]:
        return {}

    def values(self, reading: str) -> NDArray[np.float64]:
        """Each row's reading, or NaN where it has none."""
        if reading not in self._values:
            self._values[reading] = np.array([row.value(reading) for row in self], dtype=float)
        return self._values[reading]

    @cached_property
    def has_spreads(self) -> bool:
        return any(row.spreads for row in self)

    def extremes(self, reading: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The lowest and the highest reading among each row's bales."""
        if not self.has_spreads:
            return self.values(reading), self.values(reading)
        lowest, highest = np.array([row.extremes(reading) for row in self], dtype=float).T
        return lowest, highest

    def variances(self, reading: str) -> NDArray[np.float64] | float:
        """Among each row's own bales."""
        return np.array([row.variance(reading) for row in self]) if self.has_spreads else 0.0

    @cached_property
    def _groups(self) -> dict[str, tuple[NDArray[np.int64], list[str]]]:
        return {}

    def groups(self, column: str) -> tuple[NDArray[np.int64], list[str]]:
        """The values in a text column, whatever their case, and for each row the index of its own."""
        if column not in self._groups:
            texts = [row.text(column) for row in self]
            spelt = {text.casefold(): text for text in reversed(dict.fromkeys(texts))}
            numbers = {folded: number for number, folded in enumerate(spelt)}
            index = {text: numbers[text.casefold()] for text in set(texts)}
            self._groups[column] = np.array([index[text] for text in texts], np.int64), list(spelt.values())
        return self._groups[column]

    def in_class(self, characteristic: str, name: str) -> NDArray[np.float64]:
        """1 for each row of that class, and 0 for the others."""
        marks = np.zeros(len(self))
        for pile, rows in self.by_pile.items():
            if pile.of(characteristic) == name:
                marks[rows] = 1
        return marks

    def has(self, reading: str) -> bool:
        if any(row.value(reading) is not None for row in self[:1]):  # most often, so a long list is spared
            return True
        return not np.isnan(self.values(reading)).all()

    @cached_property
    def scales(self) -> Scales:
        """Of the readings that have more than one. A stock keeps to one, or its means would mean nothing."""
        samples = {
            name: list(islice((row.readings[name] for row in self if row.readings.get(name)), _SAMPLED))
            for name in ON_ANOTHER_SCALE
        }
        return {name: scale_of(name, figures) for name, figures in samples.items() if figures}

    def mean_and_deviation(self, reading: str) -> tuple[float, float]:
        """Both are over the bales that have the reading."""
        known = ~np.isnan(self.values(reading))
        values, counts = self.values(reading)[known], self.counts[known]
        mean = float(np.average(values, weights=counts))
        return mean, float(np.sqrt(np.average((values - mean) ** 2, weights=counts)))

    def span(self, reading: str) -> float:
        """The distance from the lowest reading to the highest, on which scale different readings compare."""
        if reading not in self._spans:
            values = self.values(reading)
            self._spans[reading] = float(np.fmax.reduce(values) - np.fmin.reduce(values)) or 1.0
        return self._spans[reading]

    @cached_property
    def _spans(self) -> dict[str, float]:
        return {}

    def in_stock(self, stock: Bales, scheme: Scheme) -> BaleList:
        """The free rows of the piles in stock, and unlisted bales wherever the stock has more than the list."""
        free = self.free
        if free.piles == stock:
            return free
        lacking = {pile: bales - free.piles.get(pile, 0) for pile, bales in stock.items()}
        made_up = [unlisted(pile, bales, scheme) for pile, bales in lacking.items() if bales > 0]
        return BaleList([*(row for row in free if row.pile in stock), *made_up])

    def and_then(self, rows: Sequence[ListRow]) -> BaleList:
        return BaleList([*self, *rows]) if rows else self

    def without(self, bales: Iterable[ListRow]) -> BaleList:
        """The list less one bale for each of these. A numbered bale takes its held-out duplicates with it."""
        taken = Counter(row.key for row in bales)
        changed: dict[int, ListRow | None] = {}
        for key, count in taken.items():
            for position in self.by_key.get(key, ()):
                row = self[position]
                gone = row.bales if row.bale else min(count, row.bales)
                changed[position], count = (
                    row.of(row.bales - gone) if gone < row.bales else None,
                    count - gone,
                )
        rows = (changed.get(position, row) for position, row in enumerate(self))
        return BaleList(row for row in rows if row)

    def beyond(self, others: Iterable[ListRow]) -> BaleList:
        """The bales that this list has and the others lack. A lot may have grown."""
        spare = Counter[Hashable]()
        for row in others:
            spare[row.key] += row.bales
        rows = []
        for row in self:
            known = min(row.bales, spare[row.key])
            spare[row.key] -= known
            rows += [row.of(row.bales - known)] if known < row.bales else []
        return BaleList(rows)

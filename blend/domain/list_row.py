"""A row of a bale list: one bale, or several that are alike."""

from __future__ import annotations

import datetime
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields, replace
from operator import attrgetter
from typing import Any, NamedTuple

from blend.domain.classes import Pile
from blend.domain.readings import MICRONAIRE_RANGE, POSSIBLE, READINGS, sci
from blend.i18n import Text

FIGURES = ("weight", "price", "price_per_kg")  # no readings, though a target may name them
WAITING = Text("It is waiting for its readings. Fill them in when they come.")


class Spread(NamedTuple):
    """Of one reading among a lot's bales, of which any may be taken."""

    bales: int
    variance: float
    lowest: float | None  # None if some bale lacks the reading
    highest: float | None


def _as_text(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


@dataclass(frozen=True, slots=True)
class ListRow:
    """The fields from `bale` on are the list's columns. None is a cell that was left empty."""

    pile: Pile | None
    readings: Mapping[str, float] = field(default_factory=dict)
    texts: Mapping[str, str] = field(default_factory=dict)  # of further columns, and of unreadable cells
    held_out: Text | None = field(default=None, compare=False)  # why it has no pile
    entry: int = field(default=0, compare=False, repr=False)  # its place in a stored mill's stock, from 1
    spreads: Mapping[str, Spread] = field(
        default_factory=dict, compare=False
    )  # if it stands for a lot's bales

    bale: str | None = None  # its number
    lot: str | None = None
    count: int | None = None  # the column `bales`
    origin: str | None = None
    grade: str | None = None
    category: str | None = None
    reduction: str | None = None
    crop: str | None = None
    certificate: str | None = None
    sticky: bool | None = None
    weight: float | None = None  # kg, of one bale
    price: float | None = None  # of one bale
    price_per_kg: float | None = None
    received: datetime.date | None = None
    location: str | None = None
    stack_order: int | None = None  # within its lot: 1 is reached first
    opened: bool | None = None  # bales have been taken from its lot
    blocked: bool | None = None
    block_reason: str | None = None
    unlisted: bool | None = None  # it is in the stock by pile, and in no list

    @classmethod
    def from_cells(
        cls, cells: Mapping[str, Any], pile: Pile | None, held_out: Text | None = None, entry: int = 0
    ) -> ListRow:
        """From the filled cells by column, as a table or a ledger holds them."""
        named: dict[str, Any] = {}
        readings, texts = {}, {}
        for column, value in cells.items():
            if isinstance(value, str) and column not in _TEXTS:
                texts[column] = value
            elif column == "crop":  # format 2 kept it as a number
                named[column] = _as_text(value)
            elif column in _FIELD_OF:
                named[_FIELD_OF[column]] = value
            else:
                readings[column] = value
        return cls(pile, readings, texts or _NOTHING, held_out, entry, _NOTHING, **named)

    def cells(self) -> dict[str, Any]:
        named = {
            column: value for column, value in zip(_FIELD_OF, _named(self), strict=True) if value is not None
        }
        return {**named, **self.readings, **self.texts}

    @property
    def bales(self) -> int:
        return 1 if self.count is None else self.count

    @property
    def is_untested(self) -> bool:
        """It has no micronaire yet. One that only lacks it among its results is held out as faulty."""
        if self.pile or self.readings.get("micronaire"):
            return False
        has_slip = not self.texts.keys().isdisjoint(POSSIBLE)
        return self.held_out == WAITING or has_slip or not any(map(self.readings.get, READINGS))

    @property
    def has_results(self) -> bool:
        """Possible or not."""
        return any(self.readings.get(name) or name in self.texts for name in READINGS)

    @property
    def believed(self) -> ListRow:
        """For a mean that takes held-out bales in: without a micronaire that no cotton has."""
        low, high = MICRONAIRE_RANGE
        if self.pile or low <= self.readings.get("micronaire", low) <= high:
            return self
        return replace(self, readings={k: v for k, v in self.readings.items() if k != "micronaire"})

    def laid_for(self, place: ListRow) -> ListRow:
        """The audit needs a pile, so a bale with none borrows its place's."""
        return replace(self.believed.with_block(None), pile=self.pile or place.pile)

    @property
    def key(self) -> Hashable:
        """Tells one bale from another. Rows with no bale number and the same key are interchangeable."""
        if self.bale:
            return self.lot, self.bale
        return self.pile, frozenset(
            item for item in self.cells().items() if item[0] not in ("bales", "opened")
        )

    def value(self, reading: str) -> float | None:
        if reading == "sci":
            return sci(self.readings)
        if reading == "price_per_kg" and self.price_per_kg is None and self.price and self.weight:
            return self.price / self.weight
        return getattr(self, reading) if reading in FIGURES else self.readings.get(reading)

    def text(self, column: str) -> str:
        """What a share goes by: its origin, its crop or another column. Empty if it has none."""
        if column == "origin" and self.pile:
            return self.pile.origin
        value = (
            getattr(self, column) if column in _TEXTS else self.texts.get(column, self.readings.get(column))
        )
        return "" if value is None else _as_text(value)

    def extremes(self, reading: str) -> tuple[float | None, float | None]:
        """The lowest and the highest reading that one of its bales may have."""
        if spread := self.spreads.get(reading):
            return spread.lowest, spread.highest
        return self.value(reading), self.value(reading)

    def variance(self, reading: str) -> float:
        return self.spreads[reading].variance if reading in self.spreads else 0.0

    def of(self, bales: int) -> ListRow:
        """The same row with another count."""
        return self if bales == self.bales else replace(self, count=bales)

    def with_block(self, reason: str | None) -> ListRow:
        """The row blocked for this reason or, with None, free."""
        return replace(self, blocked=reason is not None or None, block_reason=reason or None)

    @property
    def name(self) -> str:
        """Its lot and number, as far as it has them."""
        return " / ".join(filter(None, (self.lot, self.bale)))

    @property
    def label(self) -> str:
        """What the floor calls it: its number or, failing that, its lot or its pile."""
        return self.bale or self.lot or (self.pile.label if self.pile else "?")


_NOTHING: Mapping[str, Any] = {}  # shared, as a long list would hold an empty one for each row
_NAMES = [each.name for each in fields(ListRow)]
_FIELD_OF = {"bales" if name == "count" else name: name for name in _NAMES[_NAMES.index("bale") :]}
_TEXTS = {each.name for each in fields(ListRow) if each.type == "str | None"}
_named = attrgetter(*_FIELD_OF.values())

"""Takes the bales that rows name, by number or by lot, out of a bale list. Each is taken once."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from blend.domain.list_row import ListRow
from blend.domain.tags import TagIndex, lot_called
from blend.i18n import Text
from blend.tables.rows import Findings, Row


@dataclass(slots=True)
class Held:
    row: ListRow
    since: int  # the first application that may take it
    left: int
    issued_in: int = 0

    @property
    def bale(self) -> str | None:
        return self.row.bale

    @property
    def lot(self) -> str | None:
        return self.row.lot


class Warehouse(ABC):
    """The remedy for a row that cannot be served depends on the file, so each kind of file words its own."""

    def __init__(self, arriving: Iterable[tuple[int, Iterable[ListRow]]], findings: Findings) -> None:
        self.findings = findings
        self.held = [Held(row, number, row.bales) for number, rows in arriving for row in rows]
        self.by_lot: dict[str | None, list[Held]] = defaultdict(list)
        # A row that could be classed comes before its held-out duplicate.
        self.tags = TagIndex(in_order := sorted(self.held, key=lambda held: held.row.pile is None))
        for held in in_order:
            self.by_lot[held.row.lot].append(held)

    @abstractmethod
    def unknown(self, bale: str) -> Text: ...

    @abstractmethod
    def not_there(self, bale: str, held: Held) -> Text:
        """For a bale that was taken already, or has not yet come."""

    @abstractmethod
    def too_few(self, row: Row, left: int) -> Text: ...

    def as_taken(self, held: Held) -> ListRow:
        return held.row

    def take(self, row: Row, number: int) -> list[ListRow]:
        """Returns one item for each bale that the row takes in the application `number`."""
        if row["bale"] and row["bales"] in (None, 1):
            return self._bale(row, number)
        if row["lot"] and row["bales"] is not None and not row["bale"]:
            return self._of_lot(row, number)
        return self._refuse(row, "bale", Text("Give either one bale, or a lot and how many of its bales."))

    def _refuse(self, row: Row, column: str, text: Text) -> list[ListRow]:
        self.findings.error(row.place(column), text)
        return []

    def _bale(self, row: Row, number: int) -> list[ListRow]:
        bale = row["bale"]
        named = self.tags.find(bale, row["lot"])
        if not named:
            text = self.unknown(bale)
        elif len({(held.lot, held.bale) for held in named}) > 1:
            text = Text("Several lots have a bale {bale}. Give its lot too.", bale=bale)
        elif not named[0].left or named[0].since > number:
            text = self.not_there(bale, named[0])
        else:
            for held in named:
                held.left, held.issued_in = 0, number
            return [named[0].row]
        return self._refuse(row, "bale", text)

    def _of_lot(self, row: Row, number: int) -> list[ListRow]:
        lot = lot_called(self.by_lot, row["lot"]) or ""
        here = [held for held in self.by_lot.get(lot, ()) if held.since <= number]
        if (left := sum(held.left for held in here)) < row["bales"]:
            return self._refuse(row, "lot", self.too_few(row, left))
        taken: list[ListRow] = []
        for held in here:
            if count := min(held.left, row["bales"] - len(taken)):
                taken += [self.as_taken(held)] * count
                held.left, held.issued_in = held.left - count, number
        return taken

"""The bale list: each row gets its pile, or is held out with the reason."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import Any

from blend.domain.bale_list import BaleList, total
from blend.domain.classes import CHARACTERISTIC_NAMES, NO_ORIGIN, Class, Pile, added
from blend.domain.classing import NO_MICRONAIRE, NOT_GIVEN, Classer, Unclassable
from blend.domain.list_row import WAITING, ListRow
from blend.domain.pile_totals import PileTotals
from blend.domain.readings import POSSIBLE, READINGS, no_cotton_has, sci
from blend.i18n import Text, n_bales
from blend.tables.assembly.piles import number_in
from blend.tables.bale_list_format import BALE_LIST
from blend.tables.cells import as_flag, as_numbers, as_text
from blend.tables.names import Names
from blend.tables.rows import Row, is_saved
from blend.tables.words import fold

MOST_NAMED = 100  # in warnings; the list of held-out bales has them all
NAMES_NO_ORIGIN = Text(
    "The list names no origin, so all its bales have the origin “{origin}”. Add a column for it, or match one by hand on the Data page.",
    origin=NO_ORIGIN,
)
_ONE_CLASS = Text(
    "Where the list gives nothing to tell {characteristic} by, bales count as {name}, in limits too. Add the colour grade for type, and the category or SCI for category."
)
_NO_COUNT = Text(
    "The list has neither bale numbers nor a count of bales, so each row was counted as one bale. If the rows are lots, add the count."
)
_ROLES = {column.name: column.role for column in BALE_LIST.columns}


def said_to_wait(bales: int) -> Text:
    return Text(
        "Waiting for their readings: {count}. They go into no mix until a file brings those.",
        count=n_bales(bales),
    )


def said_held_out(bales: int) -> Text:
    return Text("Held out of the stock until they are mended: {count}.", count=n_bales(bales))


def is_only_of_new_bales(said: Text) -> bool:
    """Results for bales in stock need no count, micronaire, grade or origin: the bales keep theirs."""
    of_lists = (_ONE_CLASS, _NO_COUNT, NAMES_NO_ORIGIN, said_held_out(0), said_to_wait(0))
    return said.values.get("reason") == NO_MICRONAIRE or said.template in (each.template for each in of_lists)


def build_bale_lists(
    rows: list[Row], default: int, names: Names, earlier: Mapping[int, BaleList] | None = None
) -> dict[int, BaleList]:
    """Returns the rows of each application. Deliveries are checked against the `earlier` bale lists."""
    bale_lists: dict[int, list[ListRow]] = defaultdict(list)
    classer, delivered = _RowClasser(rows, names), _Delivered(earlier or {}, names)
    for row in rows:
        if _countable(row, names):
            number = number_in(row, default, names) if "application" in row.cells else default
            bale_lists[number].append(classer.list_row(row, number))
            if earlier is not None:
                delivered.check(row, number)
    if rows:
        classer.report(rows[0])
    return {number: BaleList(bale_lists[number]) for number in sorted(bale_lists)}


class _Delivered:
    def __init__(self, lists: Mapping[int, BaleList], names: Names) -> None:
        self.lists, self.findings = lists, names.findings
        self.numbers: dict[tuple[str | None, str], int] = {}

    def check(self, row: Row, number: int) -> None:
        if row["bale"] is None:
            return
        bale, first = (row["lot"], row["bale"]), min(self.lists, default=number)
        before = (rows for opens, rows in self.lists.items() if opens < number or opens == number == first)
        if self.numbers.setdefault(bale, number) != number or any(
            bale in rows.by_key or (None, row["bale"]) in rows.by_key for rows in before
        ):
            text = Text(
                "The bale {bale} is in the bale list or in another delivery already. Delete one of the rows.",
                bale=row["bale"],
            )
            self.findings.error(row.place("bale"), text)


def warn_of_unread(rows: list[Row], readings: Collection[str], names: Names) -> None:
    """Tells of the cells that describe a bale and could not be read. A further column counts if it is in `readings`."""
    faults: dict[str, list[tuple[Row, Text]]] = defaultdict(list)
    for row in rows:
        for column, text in row.faults:
            if _ROLES.get(column) == "describes" or (column not in _ROLES and column in readings):
                faults[column].append((row, text))
    for column, [(row, text), *others] in faults.items():
        names.findings.warn(
            row.place(column),
            Text(
                "{problem} Cells of this column that were not kept: {count}.",
                problem=text,
                count=1 + len(others),
            ),
        )


def _countable(row: Row, names: Names) -> bool:
    if not row.faults and "bales" not in row.cells:
        return True
    faults = [fault for fault in row.faults if _ROLES.get(fault[0]) == "counts"]
    if not faults and row["bales"] is None and row["bale"] is None and "bales" in row.cells:
        faults = [("bales", Text("{column} is empty. Fill it in, or delete the row.", column=Text("Bales")))]
    if not faults and (row["bales"] or 0) > 1 and row["bale"] is not None:
        faults = [
            (
                "bales",
                Text(
                    "This row names one bale and counts {count}. Delete one of the two columns, or match them by hand.",
                    count=row["bales"],
                ),
            )
        ]
    for column, text in faults:
        names.findings.error(row.place(column), text)
    return not faults


def check_against_stock(listed: PileTotals, stock: PileTotals, row: Row, names: Names) -> None:
    if (in_list := added(listed.free, listed.blocked)) != (in_stock := added(stock.free, stock.blocked)):
        text = Text(
            "The bale list ({listed}) and the stock ({held}) differ pile by pile. The stock was used; the list only names its bales.",
            listed=n_bales(sum(in_list.values())),
            held=n_bales(sum(in_stock.values())),
        )
        names.findings.warn(row.source.place(), text)


def check_some_classed(rows: list[Row], lists: Iterable[BaleList], may_wait: bool, names: Names) -> None:
    """A file that gives no pile is no stock. With `may_wait`, it may be a truck that waits for true readings."""
    listed = [row for bales in lists for row in bales]
    if not listed or is_saved(rows[0].source) or any(row.pile for row in listed):
        return
    if may_wait and any(
        not row.believed.value("micronaire") or row.texts.keys() & POSSIBLE for row in listed
    ):
        return
    why = [row.held_out for row in listed[:MOST_NAMED]]
    reason = max(why, key=why.count)
    text = Text(
        "Every bale was held out ({count}), so there is no stock. The commonest reason: {reason}",
        count=n_bales(total(listed)),
        reason=reason,
    )
    cells = (told.place for told in names.findings.warnings if told.text.values.get("reason") == reason)
    names.findings.error(next(cells, rows[0].source.place()), text)


def _slips(row: Row, list_row: ListRow) -> dict[str, Text | None]:
    """Each impossible figure of a row, so that one mending is enough."""
    unread = {name for name, _text in row.faults}
    names = [name for name in POSSIBLE if name in list_row.texts and name not in unread]
    names += [] if list_row.believed is list_row else ["micronaire"]
    return {name: no_cotton_has(name, float(row[name])) for name in names}


def _has_sci(row: Row) -> bool:
    return sci(row.values) is not None or isinstance(row["sci"], str)


def _filled(row: Row, column: str) -> bool:
    return row[column] not in (None, NOT_GIVEN) or any(column == faulty for faulty, _text in row.faults)


class _RowClasser:
    def __init__(self, rows: list[Row], names: Names) -> None:
        self.names, self.classer = names, Classer(names.scheme)
        self.classes = {(item.characteristic, item.name): item for item in names.scheme.classes}
        self.seen: set[tuple[int, str | None, str]] = set()
        self.held: list[tuple[Row, str, ListRow]] = []
        self.by_sci = False
        self.origins: dict[str, str] = {}
        # A long list repeats a few readings.
        self._micronaire, self._category = cache(self.classer.micronaire), cache(self._category_called)
        self._classed = cache(self._pile_of)
        self.one_class: dict[str, str] = {}
        # Kept with each bale, so that it is classed alike when it is saved beside bales that have them.
        self.not_given: dict[str, str] = {}
        if not any(_filled(row, "grade") for row in rows):
            self.not_given["grade"] = NOT_GIVEN
        by_sci = any(item.from_sci is not None for item in names.scheme.of("category"))
        if not any(_filled(row, "category") or (by_sci and _has_sci(row)) for row in rows):
            self.not_given["category"] = NOT_GIVEN

    def list_row(self, row: Row, number: int) -> ListRow:
        kept = row.values.copy()
        if None in kept.values():
            kept = {name: value for name, value in kept.items() if value is not None}
        kept.pop("application", None)
        if "origin" not in row.cells:
            kept["origin"] = NO_ORIGIN
        if self.not_given and kept.get("micronaire"):
            kept |= self.not_given
        for column, _text in row.faults:
            if _ROLES.get(column) == "classes":  # as typed, so that a saved list holds the bale out again
                kept[column] = as_text(row.as_written(column)) or "#"
        try:
            self._check_new(kept, number)
            return ListRow.from_cells(kept, self._pile(row, kept))
        except Unclassable as why:
            list_row = ListRow.from_cells(kept, None, why.reason)
            self.held.append((row, why.column, list_row))
            return list_row

    def _check_new(self, kept: dict[str, Any], number: int) -> None:
        if "bale" in kept:
            if (identity := (number, kept.get("lot"), kept["bale"])) in self.seen:
                raise Unclassable("bale", Text("It is listed twice. Delete one of the rows."))
            self.seen.add(identity)

    def _pile(self, row: Row, kept: dict[str, Any]) -> Pile:
        for column, text in row.faults:
            if _ROLES.get(column) == "classes" and not (column == "sci" and row["category"]):
                raise Unclassable(column, text)
        for name in POSSIBLE if str in map(type, map(kept.get, POSSIBLE)) else ():
            if isinstance(kept.get(name), str) and not any(name == faulty for faulty, _text in row.faults):
                raise Unclassable(name, no_cotton_has(name, float(kept[name])))
        if "micronaire" not in row.cells or not any(map(kept.get, READINGS)):
            raise Unclassable("micronaire", WAITING)
        micronaire, typed = self._micronaire(kept.get("micronaire")), kept.get("category")
        origin = self.classer.sticky if kept.get("sticky") else kept.get("origin")
        if origin is None:
            raise Unclassable("origin", Text("It has no origin. Fill it in."))
        category = self.classer.category_by_sci(kept) if typed is None else self._category(typed)
        if origin not in self.origins:
            self.origins[origin] = self.names.origin_in(row, "origin", origin)
        origin = self.origins[origin]
        if "origin" in kept and not kept.get("sticky") and fold(origin) != fold(kept["origin"]):
            kept["origin"] = origin  # or the two spellings would part again when it is saved
        pile = self._classed(kept.get("grade"), kept.get("reduction"), category.name, micronaire.name, origin)
        self.by_sci |= typed is None
        if typed == NOT_GIVEN:
            self.one_class["category"] = pile.category
        if kept["grade"] == NOT_GIVEN:
            self.one_class["type"] = pile.type
        return pile

    def _category_called(self, typed: str) -> Class:
        if typed == NOT_GIVEN:
            return self.classer.usual_category
        score = min(as_numbers(typed).values(), default=None)
        named = self.classes.get(("category", self.names.class_called("category", typed) or ""))
        if category := named or (None if score is None else self.classer.category(score)):
            return category
        raise Unclassable(
            "category",
            Text("No class has the category {value}. Mend it, or the table of classes.", value=typed),
        )

    def _pile_of(
        self, grade: str | None, reduction: str | None, category: str, micronaire: str, origin: str
    ) -> Pile:
        classes = self.classes["category", category], self.classes["micronaire", micronaire]
        return self.classer.pile(grade, self._trashy(reduction), *classes, self.names.origin(origin))

    def _trashy(self, typed: str | None) -> bool:
        if typed is None:
            return False
        if name := self.names.class_called("reduction", typed):
            return self.classes["reduction", name].exception
        if (flag := as_flag(typed)) is None:
            raise Unclassable(
                "reduction",
                Text("“{value}” is neither standard nor exception. Type one of the two.", value=typed),
            )
        return flag

    def report(self, first: Row) -> None:
        warn, sheet = self.names.findings.warn, first.source.place()
        faulty = [each for each in self.held if each[2].held_out is not WAITING]
        if waiting := sum(
            list_row.bales for _row, _column, list_row in self.held if list_row.held_out is WAITING
        ):
            warn(sheet, said_to_wait(waiting))
        if faulty:
            warn(sheet, said_held_out(total(list_row for _row, _column, list_row in faulty)))
        for row, column, list_row in faulty[:MOST_NAMED]:
            bale = list_row.name or n_bales(list_row.bales)
            for name, reason in (_slips(row, list_row) | {column: list_row.held_out}).items():
                warn(row.place(name), Text("{bale} was held out. {reason}", bale=bale, reason=reason))
        for k, name in self.one_class.items():
            warn(sheet, Text(_ONE_CLASS.template, characteristic=CHARACTERISTIC_NAMES[k], name=name))
        if self.by_sci:
            cuts = [
                Text("{name} from {cut}", name=item.name, cut=item.from_sci)
                for item in self.names.scheme.of("category")
                if item.from_sci is not None
            ]
            warn(
                sheet,
                Text(
                    "The category was cut from SCI ({cuts}). These cuts are an assumption: set your own in the table of classes.",
                    cuts=cuts,
                ),
            )
        if "origin" not in first.cells:
            warn(sheet, NAMES_NO_ORIGIN)
        if not {"bale", "bales"} & first.cells.keys():
            warn(sheet, _NO_COUNT)

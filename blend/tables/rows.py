"""Rows of values that remember their cells, and the list of what is wrong with them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from blend.domain.errors import InputError, Place, Remark
from blend.domain.readings import Scales
from blend.i18n import Text
from blend.tables.cells import Cell
from blend.tables.columns import Table
from blend.tables.questions import Answers, Form, Question, form_of

MAX_REMARKS = 500

At = int | tuple[int, int]  # a column of the row itself, or a (row, column) elsewhere


CARRIED_DOWN = Text(
    "Empty cells like this one were read as repeating the cell above. Check that this is meant."
)


class Source(Protocol):
    """What rows are taken from: a sheet of a file, or records that were edited or kept."""

    def cell(self, row: int, column: int) -> Cell: ...

    def place(self, row: int | None = None, column: int = 0) -> Place:
        """Where a cell is, for a message; without a row, where the whole table is."""


@dataclass(frozen=True)
class RecordPlace(Place):
    """A place among records. They have no cell addresses, so `cell` names the row by what it holds."""

    table: str = ""
    row: int = -1
    column: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.file, self.sheet, self.cell)))


def is_saved(source: Source) -> bool:
    """Did we write this ourselves? Then its units and spellings are settled."""
    return getattr(source, "saved", False)


@dataclass(slots=True)
class Row:
    source: Source
    index: int
    cells: Mapping[str, At]
    values: dict[str, Any]  # raw cells at first, then what they mean
    faults: tuple[tuple[str, Text], ...] = ()  # cells that could not be read

    def __getitem__(self, column: str) -> Any:
        return self.values.get(column)

    def _position(self, column: str) -> tuple[int, int]:
        at = self.cells.get(column, next(iter(self.cells.values())))
        return (self.index, at) if isinstance(at, int) else at

    def place(self, column: str) -> Place:
        return self.source.place(*self._position(column))

    def as_written(self, column: str) -> Cell:
        return self.source.cell(*self._position(column))

    def as_fields(self, field_by_column: Mapping[str, str]) -> dict[str, Any]:
        """Returns the filled values by field name, so that an empty cell leaves its field's default."""
        return {field: self[column] for column, field in field_by_column.items() if self[column] is not None}


@dataclass
class Findings:
    errors: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    answers: Answers = field(default_factory=Answers)
    questions: list[Question] = field(default_factory=list)
    shared_columns: set[str] = field(default_factory=set)  # that shares name, so that a bale list keeps them
    takes_untested: bool = (
        False  # a mill with a stock takes lists with no micronaire: a truck, a count, late results
    )
    scales: Scales = field(default_factory=dict)  # of that stock's readings
    in_mm: bool = False  # the rows are a mill's own, so an odd length among them is a slip and tells no unit

    def error(self, place: Place, text: Text) -> None:
        _note(self.errors, Remark(text, place))

    def warn(self, place: Place, text: Text) -> None:
        _note(self.warnings, Remark(text, place))

    def ask(
        self,
        source: Source,
        topic: str,
        place: Place,
        text: Text,
        options: Mapping[str, Text],
        assumed: str | None = None,
        unfit: Collection[str] = (),
        form: Form | None = None,
    ) -> str | None:
        """Returns the option to read the file with: a person's, or `assumed` with a warning, or None with an error.

        `topic` and the options' keys are typed on the command line, and `text` is a whole sentence.
        A remembered answer is asked again if it is among the `unfit`, which the figures rule out.
        It is kept for files with the same headers, or for those of the `form` given.
        """
        if isinstance(place, RecordPlace) or isinstance(source.place(0), RecordPlace):
            return assumed
        for asked in self.questions:
            if (asked.topic, asked.place.file, asked.place.sheet) == (topic, place.file, place.sheet):
                return asked.value
        question = self.answers.settle(
            form or form_of(source.cell), topic, place, text, options, assumed, unfit
        )
        self.questions.append(question)
        if question.state != "answered":
            _note(self.errors if question.value is None else self.warnings, question.remark)
        return question.value

    @property
    def unasked(self) -> list[Text]:
        """A warning for each answer that no question wanted, as it may be a slip of the keys."""
        asked = {question.topic for question in self.questions}
        return [
            Text("Nothing was asked about “{topic}”, so that answer was not used.", topic=topic)
            for _signature, topic in self.answers.given
            if topic not in asked
        ]

    def stop_if_errors(self) -> None:
        if self.errors:
            raise InputError(*sorted(self.errors, key=_order_in_file))


def _order_in_file(remark: Remark) -> tuple[bool, str, str, int]:
    place = remark.place
    row = place.row if isinstance(place, RecordPlace) else int("".join(filter(str.isdigit, place.cell)) or 0)
    return not place.file, place.file, place.sheet, row


def _note(remarks: list[Remark], remark: Remark) -> None:
    if len(remarks) < MAX_REMARKS:
        if remark not in remarks[-50:]:
            remarks.append(remark)
    elif len(remarks) == MAX_REMARKS:
        remarks.append(Remark(Text("There are more. Only the first {count} are listed.", count=MAX_REMARKS)))


@dataclass
class ParsedTable:
    """One table as it was understood from one source."""

    table: Table
    source: Source
    layout: Text
    headers: dict[str, str]  # the header read for each column
    rows: list[Row] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    totals_agree: bool | None = None  # None if the sheet has no totals

    @property
    def bales(self) -> int | None:
        each = int(self.table.lists_bales or self.table.name == "issued")  # a row with no count is one bale
        counts = (each if row["bales"] is None else row["bales"] for row in self.rows)
        return sum(counts) if each or "bales" in self.headers else None


def usable(rows: list[Row], table: Table, findings: Findings) -> list[Row]:
    """Returns the rows that have every required value, and reports each fault in the others."""
    good = []
    for row in rows:
        for column, text in row.faults:
            findings.error(row.place(column), text)
        faulty = {column for column, _text in row.faults}
        empty = table.missing({name for name, value in row.values.items() if value is not None} | faulty)
        for column in empty:
            findings.error(
                row.place(column),
                Text("{column} is empty. Fill it in, or delete the row.", column=table.by_name[column].title),
            )
        if not empty and not faulty:
            good.append(row)
    return good

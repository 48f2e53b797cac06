"""Files that a person has handed in, and what each way of taking them would do to the mill."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from blend.domain.errors import InputError
from blend.domain.readings import READINGS
from blend.mill.commands import moving
from blend.mill.commands.counting import Count, counted
from blend.mill.commands.desk import Desk
from blend.mill.intake import answers, loading
from blend.mill.intake.uploads import Upload, read_upload
from blend.mill.late_results import LateReadings, is_about_the_stock, late_readings
from blend.mill.state import Mill
from blend.mill.storage.personal import Files
from blend.reading.cases import Hints, sheets_of
from blend.reading.matchings import earlier_hint
from blend.reading.sheet import Sheet
from blend.tables.questions import Question, Said
from blend.tables.rows import Findings

Way = Literal["load", "delivery", "like delivery", "count", "readings", "history"]


@dataclass(frozen=True)
class Intake:
    """Each part is worked out once, when it is first asked for. What went wrong stands in its place."""

    desk: Desk
    files: Files
    hints: Hints = field(default_factory=dict)
    given: Said = field(default_factory=dict)

    @cached_property
    def sheets(self) -> list[Sheet] | InputError:
        try:
            return sheets_of(self.files)
        except InputError as error:
            return error

    @cached_property
    def _reading(self) -> tuple[Upload | InputError, Findings]:
        findings = answers.findings_for(self.desk.mill, self.given)
        if isinstance(self.sheets, InputError):
            return self.sheets, findings
        try:
            return read_upload(self.desk, self.sheets, self.hints, findings), findings
        except InputError as error:
            return error, findings

    @property
    def upload(self) -> Upload | InputError:
        return self._reading[0]

    @property
    def questions(self) -> list[Question]:
        return self._reading[1].questions

    @property
    def _opened(self) -> list[Sheet]:
        return [] if isinstance(self.sheets, InputError) else self.sheets

    @cached_property
    def matchings(self) -> Hints:
        """Those made now, and those of earlier files."""
        earlier = {(sheet.file, sheet.name): earlier_hint(sheet, self._reading[1]) for sheet in self._opened}
        return {**{place: hint for place, hint in earlier.items() if hint}, **self.hints}

    def remember(self, desk: Desk) -> Desk:
        """Only answers with which the files could be read are worth keeping."""
        if isinstance(self.upload, InputError):
            return desk
        return answers.remember(desk, self.questions, self._opened, self.hints)

    def take(self, desk: Desk, way: Way) -> Mill:
        upload = self._read
        match way:
            case "delivery" | "like delivery":
                return moving.receive(desk, upload.rows, upload.source, again=way == "like delivery")
            case "count":
                return moving.count(desk, upload.rows, upload.source, upload.states_blocks)
            case "readings":
                return moving.add_readings(desk, upload.rows, upload.source, upload.columns)
            case "history":
                return loading.keep_history(desk, upload)
            case "load":
                return loading.load(desk, upload)

    def way_unasked(self, earlier: Intake | None = None, way: Way | None = None) -> Way | None:
        """How to take the files without asking. If they are read again, as before, unless that is now in doubt."""
        if isinstance(self.upload, InputError):
            return None
        if not self.needs_an_answer:
            return "load"
        if not earlier or earlier._read.is_stock_alone != self._read.is_stock_alone:
            return None
        replaces = way in ("count", "load")
        return None if replaces and self.as_count.doubt not in (None, earlier.as_count.doubt) else way

    @property
    def _read(self) -> Upload:
        if isinstance(self.upload, InputError):
            raise self.upload
        return self.upload

    @property
    def needs_an_answer(self) -> bool:
        """A stock is never replaced unasked."""
        return self._read.has_stock and bool(self.desk.mill.rows)

    @cached_property
    def as_count(self) -> Count:
        return counted(self.desk, self._read.rows, self._read.states_blocks)

    @cached_property
    def against_delivery(self) -> InputError | None:
        try:
            moving.check_delivery(self.desk, self._read.rows)
        except InputError as error:
            return error
        return None

    @cached_property
    def as_readings(self) -> LateReadings | InputError | None:
        """None unless the files are about bales or lots that are there already."""
        rows = self._read.rows
        if READINGS.keys().isdisjoint(self._read.columns) or not is_about_the_stock(self.desk.mill, rows):
            return None
        try:
            return late_readings(self.desk.mill, rows, self._read.columns)
        except InputError as error:
            return error

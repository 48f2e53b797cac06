"""Files that a person has handed in, and what each way of taking them would do to the mill."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from blend.domain.errors import InputError
from blend.mill import moving
from blend.mill.counting import Count, counted
from blend.mill.drafts import Files
from blend.mill.reclassing import LateReadings, is_about_the_stock, late_readings
from blend.mill.store import Desk
from blend.mill.uploads import Upload, read_upload
from blend.reading.cases import Hints, sheets_of
from blend.reading.sheet import Sheet


@dataclass(frozen=True)
class Intake:
    """Each part is worked out once, when it is first asked for. What went wrong stands in its place."""

    desk: Desk
    files: Files
    hints: Hints

    @cached_property
    def sheets(self) -> list[Sheet] | InputError:
        try:
            return sheets_of(self.files)
        except InputError as error:
            return error

    @cached_property
    def upload(self) -> Upload | InputError:
        if isinstance(self.sheets, InputError):
            return self.sheets
        try:
            return read_upload(self.desk, self.sheets, self.hints)
        except InputError as error:
            return error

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
        if not is_about_the_stock(self.desk.mill, self._read.rows):
            return None
        try:
            return late_readings(self.desk.mill, self._read.rows)
        except InputError as error:
            return error

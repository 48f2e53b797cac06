"""What a mill's papers say about themselves."""

from __future__ import annotations

import datetime
from dataclasses import replace

from blend.i18n import Text
from blend.mill.commands.choice import SAMPLE_TITLES
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.reports.stamp import Stamp


def stamp_for(mill: Mill, date: datetime.date, record: Record | None = None, trial: bool = False) -> Stamp:
    """The stamp of a release or, without one, of a draft for that date."""
    name = mill.name or str(SAMPLE_TITLES.get(mill.sample) or Text("My mill"))
    draft = Stamp(name, date, opener_rows=mill.opener_rows, trial=trial)
    if record is None:
        return draft
    return replace(
        draft,
        date=record.application.date or record.time.date(),
        released=True,
        author=record.author,
        revision=record.revision,
        reason=record.reason,
        substitutes=record.substitutes,
        missing=record.missing,
        voided=record.voided,
    )

"""The reader's warnings about a list, less those that do not hold for bales that the mill knows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from blend.domain.bale_list import BaleList, total
from blend.domain.case import Case
from blend.domain.classing import NO_MICRONAIRE
from blend.domain.errors import Remark
from blend.domain.list_row import WAITING
from blend.domain.tags import TagIndex, bare
from blend.i18n import Text
from blend.mill.commands.desk import Desk
from blend.mill.state import Mill
from blend.tables.assembly.bale_list import NAMES_NO_ORIGIN, said_held_out, said_to_wait


def of_new_bales(desk: Desk, case: Case, warnings: Sequence[Remark]) -> Iterator[Remark]:
    """What a list leaves out of a bale or a lot that the mill knows is no loss."""
    mill, lots = desk.mill, {row.lot for row in desk.mill.rows}
    new = [
        row
        for row in case.applications[0].bale_list
        if not mill.rows.tags.get(row) and (row.bale or not row.lot or row.lot not in lots)
    ]
    former = TagIndex(
        desk.ledger.ever_in_stock(bare(row.bale) for row in new if row.bale) if mill.rows else ()
    )
    new = [row for row in new if not former.get(row)]
    waiting = said_to_wait(total(row for row in new if row.is_untested))
    for remark in _not_of_known_micronaires(mill, case.applications[0].bale_list, warnings):
        if remark.text.template == waiting.template:
            yield from [replace(remark, text=waiting)] if any(row.is_untested for row in new) else []
        elif new or remark.text != NAMES_NO_ORIGIN:
            yield remark


def _not_of_known_micronaires(mill: Mill, rows: BaleList, warnings: Sequence[Remark]) -> Iterator[Remark]:
    """A bale or a lot whose micronaire the mill has is not held out for an empty cell."""
    faulty = [row for row in rows if row.held_out and row.held_out != WAITING]
    lacking = [row for row in faulty if row.held_out == NO_MICRONAIRE]
    tested = {row.lot for row in mill.rows if row.lot and row.value("micronaire")} if lacking else set()
    lots = {row.name for row in lacking if not row.bale and row.lot in tested}
    known = lots | {
        row.name for row in lacking if (was := mill.rows.tags.get(row)) and was.value("micronaire")
    }
    held_out = said_held_out(
        bales := total(row for row in faulty if row.held_out != NO_MICRONAIRE or row.name not in known)
    )
    for remark in warnings:
        name = remark.text.values.get("bale") if remark.text.values.get("reason") == NO_MICRONAIRE else None
        if known and remark.text.template == held_out.template:
            yield from [replace(remark, text=held_out)] if bales else []
        elif name in lots:
            text = Text(
                "{bale} has no micronaire here. Its bales in stock keep theirs, and those of a new truck wait.",
                **remark.text.values,
            )
            yield replace(remark, text=text)
        elif name not in known:
            yield remark

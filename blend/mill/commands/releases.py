"""The commands that move bales between the stock and a release: release, correct and void."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import replace

from blend.domain.bale_list import BaleList
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.i18n import Text
from blend.mill.commands.desk import Command, Desk
from blend.mill.drafts.draft import Draft, change_draft
from blend.mill.drafts.draft_steps import overwritten
from blend.mill.drafts.workday import Sides, correction_of
from blend.mill.reclassing import origins_of, reclassed
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.mill.stock import needs_of, returned, withdrawn

_KEPT_IN_A_CORRECTION = ("pins", "edits", "edits_began_on", "before")  # of an earlier draft


def obstacles(sides: Sides, reason: str) -> list[Text]:
    """Why these mixes cannot be released yet."""
    plan = sides.plan
    if not plan.application.orders:
        return [Text("No mixes are ordered, so there is nothing to release.")]
    if sides.team and sides.team.audit.faults:
        return [Text("The team's mixes: {fault}", fault=fault) for fault in sides.team.audit.faults]
    if plan.shortage:
        return [Text("There is no plan to release.")]
    if faults := [*plan.audit.faults, *sides.faults]:
        return faults
    if plan.audit.breaches and not reason.strip():
        return [Text("A plan with breaches needs a tick and a reason.")]
    return []


def _record(desk: Desk, sides: Sides, date: datetime.date | None, note: str, reason: str) -> Record:
    if problems := obstacles(sides, reason):
        raise InputError(*problems)

    def dated(plan: Plan) -> Plan:
        return replace(plan, application=replace(plan.application, date=date), notices=())

    model, number = dated(sides.model), sides.plan.application.number
    return Record(
        replace(model.application, consumed=sides.team.consumption if sides.team else None),
        model,
        sides.from_model,
        note.strip(),
        desk.author,
        desk.ledger.next_revision(number),
        released_plan=dated(sides.plan),
        reason=reason.strip() if sides.plan.audit.breaches else "",
    )


def _open_lots(mill: Mill, rows: BaleList, taken: Iterable[ListRow]) -> frozenset[str]:
    return mill.open_lots.union(row.lot for row in taken if row.lot).intersection(row.lot for row in rows)


def release(desk: Desk, sides: Sides, date: datetime.date | None, note: str = "", reason: str = "") -> Record:
    """Freezes exactly these mixes and bales. It alone moves the stock, the previous mixes and the number on."""
    mill, plan = desk.mill, sides.plan
    if plan.application.number != mill.number or plan.application.blends != mill.blends:
        raise InputError(
            Text(
                "This plan was made under other rules than the mill's. Keep the what-if's changes, or drop them."
            )
        )
    record = _record(desk, sides, date, note, reason)
    rows, taken = withdrawn(mill.rows, needs_of(plan))
    record = replace(record, taken=tuple(taken), opening=mill.version)
    changed = replace(
        mill.with_last_mixes(plan.last_mixes),
        rows=rows,
        open_lots=_open_lots(mill, rows, taken),
        settings=plan.settings,
        number=mill.number + 1,
        last_orders=plan.application.orders,
    )
    desk.save(changed, Command.RELEASE, str(record.number), [record])
    return record


def standing(desk: Desk, number: int) -> Record:
    if (record := desk.ledger.record(number)) is None:
        raise InputError(Text("Application {number:d} has not been released.", number=number))
    return record


def with_previous_of(desk: Desk, mill: Mill, old: Record, plan: Plan | None) -> Mill:
    """The mill with `plan` in place of the old release among the last mixes, for blends not made since."""
    since = {
        name for summary in desk.ledger.summaries() if summary.number > old.number for name in summary.blends
    }
    last = {name: old.application.last_mix(name) for name in old.application.orders}
    last |= plan.last_mixes if plan else {}
    return mill.with_last_mixes({name: mix for name, mix in last.items() if name not in since})


def begin_correction(desk: Desk, record: Record) -> None:
    """Gives this person a draft that would release the same again. What they had typed for it can be brought back."""
    fresh = correction_of(record)

    def begun(draft: Draft) -> Draft:
        if draft.correcting:
            return draft
        typed = {name: value for name, value in vars(fresh).items() if name not in _KEPT_IN_A_CORRECTION}
        return overwritten(replace(draft, correcting=True), **typed)

    change_draft(desk.ledger, desk.owner, fresh, begun)


def correct(desk: Desk, sides: Sides, date: datetime.date | None, note: str = "", reason: str = "") -> Record:
    """A new revision of a release. Its old bales go back to the stock, and its new ones leave."""
    mill, plan = desk.mill, sides.plan
    old = standing(desk, plan.application.number)
    record = _record(desk, sides, date, note, reason)
    rows, taken = withdrawn(returned(mill.rows, old.rows_taken), needs_of(plan))
    laydowns = old.plan.laydowns if old.plan else {}
    same = old.plan is not None and (old.plan.mixes, laydowns) == (plan.mixes, plan.laydowns)
    record = replace(
        record,
        taken=tuple(taken),
        opening=old.opening,
        missing=old.missing,
        substitutes=tuple(s for s in old.substitutes if plan.laydowns.get(s.blend) == laydowns.get(s.blend)),
        corrected_after=old.corrected_after if same else mill.number - 1,
        corrected_at=old.corrected_at if same else mill.version,
    )
    desk.save(
        with_previous_of(desk, replace(mill, rows=rows, open_lots=_open_lots(mill, rows, taken)), old, plan),
        Command.CORRECT,
        str(record.number),
        [record],
    )
    return record


def void(desk: Desk, number: int, reason: str = "") -> Record:
    """Takes the last release back: its bales return, and its number is the next again. The record stays."""
    old = standing(desk, number)
    if (last := desk.ledger.summaries()[-1].number) != number:
        raise InputError(
            Text(
                "Only the last release can be voided. Void application {last:d} first, or correct this one.",
                last=last,
            )
        )
    record = old.revised(desk.author, reason=reason.strip(), voided=True)
    if old.opening is None and desk.mill.number > number + 1:  # imported: it never took from this stock
        desk.save(desk.mill, Command.VOID, str(number), [record])
        return record
    back = old.rows_taken
    if old.application.scheme != desk.mill.scheme:
        back = reclassed(back, desk.mill.scheme, origins_of(desk.mill))
    mill = replace(
        desk.mill,
        rows=returned(desk.mill.rows, back),
        open_lots=old.application.open_lots,
        number=number,
        last_orders=old.application.orders,
    )
    desk.save(with_previous_of(desk, mill, old, None), Command.VOID, str(number), [record])
    return record

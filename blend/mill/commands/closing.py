"""Ending a draft: the Release button's checks, and keeping a what-if's rules."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from blend.domain.case import Blend
from blend.domain.errors import InputError
from blend.i18n import Text
from blend.mill.commands import releases
from blend.mill.commands.desk import Command, Desk
from blend.mill.drafts.draft import Draft, change_draft, drafts_of
from blend.mill.drafts.workday import Sides, Workday
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.mill.storage.ledger import Conflict
from blend.mill.storage.personal import drop_draft


def keep_rules(desk: Desk, blends: Mapping[str, Blend]) -> Mill:
    return desk.save(
        replace(desk.mill, blends={**desk.mill.blends, **blends}), Command.EDIT, "limits, targets"
    )


def obstacles(day: Workday, sides: Sides, reason: str) -> list[Text]:
    if day.tried:
        return [Text("A what-if is in use. Keep its rules in the mill, or drop it.")]
    return releases.obstacles(sides, reason)


def release_as_seen(desk: Desk, now: Workday, seen: Workday, sides: Sides) -> bool:
    """Releases, or corrects with, the mixes that were on screen. `now` has the note and reason as last typed.

    Returns whether they stand released, by this click or an earlier one. If another release got there first,
    the draft is kept for the person to decide about.
    """
    if now.draft.number == seen.draft.number:
        if now.sides_key != seen.sides_key:
            raise _changed()
        try:
            _release(desk, now, sides)
            return True
        except Conflict:
            if (standing := desk.ledger.record(seen.draft.number)) is None or standing == seen.record:
                raise
    if (record := desk.ledger.record(seen.draft.number)) is None:
        raise _changed()
    draft = drafts_of(desk.ledger, desk.owner).get(record.number, seen.draft)
    if _holds(record, replace(seen, draft=draft), sides):
        drop_draft(desk.ledger, desk.owner, record.number)
        return True

    def as_seen(draft: Draft) -> Draft:
        orders = seen.application.orders if draft.orders is None else draft.orders
        return replace(draft, orders=orders, settings=draft.settings or seen.settings)

    change_draft(desk.ledger, desk.owner, seen.draft, as_seen)
    return False


def _changed() -> InputError:
    return InputError(
        Text("The plan changed just now, so nothing was released. Look at it, and press again.")
    )


def _release(desk: Desk, day: Workday, sides: Sides) -> None:
    draft = day.draft
    reason = draft.reason if draft.accepted == sides.breaches_digest else ""
    if problems := obstacles(day, sides, reason):
        raise InputError(*problems)
    if not desk.author.strip():
        raise InputError(Text("Say who is releasing."))
    (releases.correct if day.record else releases.release)(desk, sides, day.date, draft.note, reason)
    next_number = desk.mill.number if day.record else desk.mill.number + 1
    if draft.edits:  # they are about the mill's tables, not about this application
        following = Draft(next_number)
        change_draft(
            desk.ledger,
            desk.owner,
            following,
            lambda kept: replace(
                kept,
                edits={**draft.edits, **kept.edits},
                edits_began_on={**draft.edits_began_on, **kept.edits_began_on},
            ),
        )


def _holds(record: Record, day: Workday, sides: Sides) -> bool:
    """Does the record say all that releasing these sides would have said?"""
    plan, recorded = sides.plan, record.plan
    return (
        recorded is not None
        and (recorded.mixes, recorded.laydowns) == (plan.mixes, plan.laydowns)
        and (recorded.application.orders, record.application.date) == (plan.application.orders, day.date)
        and (record.from_model, record.application.consumed)
        == (sides.from_model, sides.team and sides.team.consumption)
        and day.draft.note.strip() in ("", record.note)
    )

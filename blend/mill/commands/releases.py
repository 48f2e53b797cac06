"""The commands that move bales between the stock and a release: release, return, correct and void."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Iterable
from dataclasses import replace

from blend.domain.errors import InputError
from blend.domain.plan import Plan
from blend.i18n import Text
from blend.mill.commands.amending import Amendment, Mix, standing, with_last_mixes
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.shelves import Shelves
from blend.mill.drafts.draft import Draft, change_draft
from blend.mill.drafts.draft_steps import overwritten
from blend.mill.drafts.workday import Sides, correction_of
from blend.mill.record import Record
from blend.planning.bales.floor import by_mix
from blend.tables.words import fold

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
    if plan.audit.faults:
        return list(plan.audit.faults)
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
    shelves = Shelves(desk.ledger, mill)
    taken = shelves.take([row for bales in by_mix(plan).values() for row in bales])
    record = replace(record, taken=tuple(taken), opening=mill.version, command=Command.RELEASE.stored_as)
    changed = replace(
        shelves.settled().with_last_mixes(plan.last_mixes),
        settings=plan.settings,
        number=mill.number + 1,
        last_orders=plan.application.orders,
    )
    desk.save(changed, Command.RELEASE, str(record.number), [record])
    return record


def begin_correction(desk: Desk, record: Record) -> None:
    """Gives this person a draft that would release the same again. What they had typed for it can be brought back."""
    desk.check_power(Command.CORRECT)
    fresh = correction_of(record)

    def begun(draft: Draft) -> Draft:
        if draft.correcting:
            return draft
        typed = {name: value for name, value in vars(fresh).items() if name not in _KEPT_IN_A_CORRECTION}
        return overwritten(replace(draft, correcting=True), **typed)

    change_draft(desk.ledger, desk.owner, fresh, begun)


def correct(desk: Desk, sides: Sides, date: datetime.date | None, note: str = "", reason: str = "") -> Record:
    """A new revision of a release. Only the bales that differ move."""
    mill, amendment = desk.mill, Amendment(desk, Command.CORRECT)
    old, new = amendment.record(sides.plan.application.number), _record(desk, sides, date, note, reason)
    before, after = old.by_mix, new.by_mix
    _check_not_laid(mix for mix in old.laid_mixes if before.get(mix) != after.get(mix))
    amendment.change(
        old.number,
        **{
            name: getattr(new, name)
            for name in ("application", "model", "from_model", "note", "reason", "released_plan")
        },
        substitutes=tuple(
            s
            for s in old.substitutes
            if before.get(s[:2]) == after.get(s[:2]) or s.into in [row.label for row in after.get(s[:2], ())]
        ),
        corrected_after=old.corrected_after if before == after else mill.number - 1,
        corrected_at=old.corrected_at if before == after else mill.version,
    )
    return amendment.save(str(old.number))[0]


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
    if old.laid_mixes:
        raise InputError(Text("Some of its mixes are recorded as laid. Return the others one by one."))
    record = old.revised(desk.author, reason=reason.strip(), voided=True, command=Command.VOID.stored_as)
    mill = desk.mill
    if old.opening is None and mill.number > number + 1:  # imported: it never took from this stock
        desk.save(mill, Command.VOID, str(number), [record])
        return record
    amendment = Amendment(desk, Command.VOID)
    amendment.give_all_back(old)
    orders = {mill.name_now(name, old.opening): mixes for name, mixes in old.application.orders.items()}
    mill = replace(amendment.shelves.settled(), number=number, last_orders=orders)
    desk.save(with_last_mixes(desk, mill, [record]), Command.VOID, str(number), [record])
    return record


def blend_in(desk: Desk, record: Record, typed: str) -> str:
    """The blend as that release names it. Today's name does too."""
    names = {fold(desk.mill.name_now(name, record.opening)): name for name in record.application.orders}
    names |= {fold(name): name for name in record.application.orders}
    if fold(typed) not in names:
        text = Text(
            "Application {number:d} has no blend “{blend}”. It has: {blends}.",
            number=record.number,
            blend=typed,
            blends=list(record.application.orders),
        )
        raise InputError(text)
    return names[fold(typed)]


def check_stands(record: Record, mixes: Iterable[Mix]) -> None:
    for blend, mix in mixes:
        said = {"number": record.number, "blend": blend, "mix": mix}
        if (blend, mix) in record.returned:
            raise InputError(
                Text("Mix {mix:d} of {blend} in application {number:d} was returned already.", **said)
            )
        if (blend, mix) not in by_mix(record.known_plan):
            raise InputError(Text("Application {number:d} has no mix {mix:d} of {blend}.", **said))


def _check_not_laid(mixes: Iterable[Mix]) -> None:
    for blend, mix in mixes:
        text = Text(
            "Mix {mix:d} of {blend} is recorded as laid. If it was not, take that back on the Released page first.",
            mix=mix,
            blend=blend,
        )
        raise InputError(text)


def listed(number: int, mixes: Iterable[Mix]) -> str:
    return f"{number} ({', '.join(f'{blend} {mix}' for blend, mix in mixes)})"


def return_mixes(desk: Desk, number: int, mixes: Collection[Mix]) -> Record:
    """For mixes that were never laid. Their bales alone go back to the stock."""
    amendment, mixes = Amendment(desk, Command.RETURN), tuple(dict.fromkeys(mixes))
    check_stands(record := amendment.record(number), mixes)
    if not mixes:
        raise InputError(Text("Tick the mixes that were not laid."))
    _check_not_laid(mix for mix in mixes if mix in record.laid_mixes)
    amendment.change(number, dict.fromkeys(mixes), returned=(*record.returned, *mixes))
    return amendment.save(listed(number, mixes))[0]


def not_laid(desk: Desk, number: int, mixes: Collection[Mix]) -> Record:
    """Takes back that they were laid. They keep their bales, and can be checked again or returned."""
    amendment = Amendment(desk, Command.NOT_LAID)
    check_stands(record := amendment.record(number), mixes)
    amendment.change(number, laid_mixes=tuple(mix for mix in record.laid_mixes if mix not in mixes))
    return amendment.save(listed(number, mixes))[0]

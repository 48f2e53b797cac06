"""What was released, in tables and sentences."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from blend.domain.case import Case
from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.readings import READINGS, reading_called
from blend.i18n import Text, _, day, n_bales, n_mixes, number
from blend.mill.commands.desk import Command
from blend.mill.commands.places import MixPlace
from blend.mill.commands.substitutes import Candidate
from blend.mill.record import Record
from blend.mill.summary import Summary
from blend.mill.views.listings import when
from blend.reports.listings.floor_listings import place_name
from blend.reports.listings.listing import Listing
from blend.reports.listings.lot_listings import as_written

SHOWN_MEANS = 4
OUTDATED = Text("It was planned and scored on previous mixes that were corrected afterwards.")


def in_brief(summary: Summary) -> Text:
    return Text(
        "Application {number:d}, of {date}: {mixes}, {bales}.",
        number=summary.number,
        date=day(summary.date or summary.time.date()),
        mixes=n_mixes(sum(summary.orders.values())),
        bales=n_bales(summary.bales),
    )


def releases_listing(summaries: Sequence[Summary]) -> Listing:
    def state(summary: Summary) -> str:
        if summary.voided:
            return _("Voided")
        return _("In force, made on mixes corrected later") if summary.outdated else _("In force")

    rows = [
        [
            str(summary.number),
            summary.date,
            state(summary),
            sum(summary.orders.values()) or None,
            summary.bales or None,
            summary.breaches,
            summary.revision,
            summary.author,
            when(summary),
            summary.reason,
            summary.note,
        ]
        for summary in reversed(summaries)
    ]
    columns = [
        _("Application"),
        _("Date"),
        _("Situation"),
        _("Mixes"),
        _("Bales"),
        _("Breaches"),
        _("Revision"),
    ]
    columns += [_("Recorded by"), _("Recorded on"), _("Reason"), _("Note")]
    return Listing(_("All releases"), columns, rows).without()


def _command(before: Record | None, record: Record) -> Command:
    """Revisions of formats 1 and 2 do not say which command made them."""
    if record.voided:
        return Command.VOID
    if before is None or before.voided:
        return Command.RELEASE
    substituted = len(record.substitutes) > len(before.substitutes)
    return next(
        (each for each in Command if each.stored_as == record.command),
        Command.SUBSTITUTE if substituted else Command.CORRECT,
    )


def released_by(revisions: Sequence[Record], record: Record) -> Record:
    """The revision in which these mixes were released. A substitute or a void may be somebody else's."""
    return [
        revision
        for before, revision in zip([None, *revisions], revisions, strict=False)
        if revision.revision <= record.revision
        and _command(before, revision) in (Command.RELEASE, Command.CORRECT)
    ][-1]


def revisions_listing(revisions: Sequence[Record]) -> Listing:
    def change(before: Record | None, record: Record) -> str:
        if (command := _command(before, record)) is Command.SUBSTITUTE:
            return _(
                "{into} in place of {out}", into=record.substitutes[-1].into, out=record.substitutes[-1].out
            )
        mixes = [
            f"{blend} {mix}"
            for blend, mix in (before.by_mix if before and command is not Command.RELEASE else ())
            if before
            and len(
                {
                    (each.state_of(blend, mix), each.by_mix.get((blend, mix)) == before.by_mix[blend, mix])
                    for each in (before, record)
                }
            )
            > 1
        ]
        return f"{command.title}: {', '.join(mixes)}" if mixes else str(command.title)

    rows = [
        [record.revision, change(before, record), record.author, when(record), record.reason, record.note]
        for before, record in zip([None, *revisions], revisions, strict=False)
    ]
    columns = [_("Revision"), _("What happened"), _("Recorded by"), _("Recorded on"), _("Reason"), _("Note")]
    return Listing(_("Revisions"), columns, rows[::-1]).without()


def place_text(place: MixPlace, opener_rows: int) -> str:
    return _(
        "{blend}, mix {mix}, place {place}",
        blend=place.blend,
        mix=place.mix,
        place=place_name(place.position - 1, opener_rows),
    )


def whereabouts(candidate: Candidate, place: MixPlace) -> str:
    """What the floor needs to fetch it, beside its label."""
    row, pile = candidate.row, candidate.row.pile
    parts = [
        _("location {location}", location=row.location) if row.location is not None else "",
        _("lot {lot}", lot=row.lot) if row.lot and row.lot != row.label else "",
    ]
    if candidate.plan.by_lot:
        parts.append(as_written(row, "origin"))
    elif pile:
        parts += [_("pile {code}", code=pile.in_words)] if row.name else []
        parts.append(_("the same pile") if pile == place.row.pile else _("another pile"))
    return " · ".join(filter(None, parts))


def effect(candidate: Candidate) -> str:
    """The means that matter most against stripes, before and after."""
    parts = []
    for name in sorted(candidate.means, key=lambda name: -reading_called(name).steadiness)[:SHOWN_MEANS]:
        reading = reading_called(name)
        title = reading.title if name in READINGS else CHARACTERISTIC_NAMES.get(name, reading.title)
        before, after = (number(mean, reading.decimals) for mean in candidate.means[name])
        parts.append(f"{title} {before}" if before == after else f"{title} {before} → {after}")
    return " · ".join(parts)


def inputs_of(record: Record) -> Case:
    """The case from which the model's plan can be made again."""
    application = record.model.application
    case = Case((application,), settings=record.model.settings)
    if following := application.following:
        return replace(
            case,
            coming_orders={record.number + 1: following.orders},
            arrivals={record.number + 1: following.movements},
        )
    return case

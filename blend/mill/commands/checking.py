"""Checks a laydown against its paper, bale by bale, and records what was really laid. The floor outranks the record."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from blend.domain.bale_list import Laydown
from blend.domain.by_lot import as_planned
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.tags import bare
from blend.i18n import Text
from blend.mill.commands.amending import Amendment, Mix, standing
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.finding import bales_called
from blend.mill.commands.releases import check_stands, listed
from blend.mill.lookup import Issued
from blend.mill.record import Record
from blend.mill.state import Mill

GOOD = ("accepted", "substitute")
CANNOT_BE_LAID = ("unknown", "doubtful", "twice", "too many")  # whoever insists
SAID = {
    "accepted": Text("{bale} belongs here."),
    "substitute": Text("{bale} takes the place of {other}."),
    "wrong lot": Text("{bale} is of {other}, and this mix needs no more of that."),
    "blocked": Text("{bale} is blocked: {other}."),
    "held out": Text("{bale} may go into no mix yet: its readings are missing or wrong."),
    "another mix": Text("{bale} belongs in {other}."),
    "twice": Text("{bale} was scanned already."),
    "too many": Text("{bale} is one too many: the mix is complete."),
    "unknown": Text("The mill knows no bale {bale}. Scan it again, or receive its delivery."),
    "doubtful": Text("{bale} could be any of {other}. Type its lot too, as LOT/NUMBER."),
}


class Scan(NamedTuple):
    tag: str
    verdict: str
    row: ListRow | None = None
    other: object = ""  # what the verdict speaks of
    counts: bool = False  # it has a place in the mix

    @property
    def said(self) -> Text:
        bale = self.row.label if self.row else self.tag
        bale = (
            bale if bare(bale) == bare(self.tag) or not self.row else self.row.name
        )  # say which it was taken for
        return Text(SAID[self.verdict].template, bale=bale, other=self.other)


class Check(NamedTuple):
    scans: list[Scan]
    laydown: Laydown  # the paper's, with the bales seen in their places
    to_fetch: list[ListRow]


def _like(row: ListRow, by_lot: bool) -> object:
    return row.lot if by_lot and row.lot else row.pile


def _identified(desk: Desk, paper: Laydown, tag: str, lot: str | None) -> list[ListRow]:
    """Of bales that share a number, those that this mix could hold come first."""
    rows = bales_called(desk, tag, lot)
    keys, lots = {row.key for row in paper}, {row.lot for row in paper}
    exact = [row for row in rows if bare(row.bale or "") == bare(tag)]
    return [row for row in exact if row.key in keys] or [row for row in exact if row.lot in lots] or rows


def _elsewhere(desk: Desk, row: ListRow, number: int, mix: Mix) -> Issued | None:
    issued = (item for item in desk.ledger.issued([bare(row.bale or "")]) if (item.lot, item.bale) == row.key)
    return next((item for item in issued if (item.number, item.blend, item.mix) != (number, *mix)), None)


def _objection(desk: Desk, row: ListRow, number: int, mix: Mix) -> tuple[str, object] | None:
    blocks = [block.reason for block in desk.mill.blocks if block.thing.holds(row)]
    if blocks or (row.blocked and row.key in desk.mill.rows.by_key):
        return "blocked", next(iter(blocks), None) or row.block_reason or Text("no reason given")
    if row.held_out and not row.pile and row.key in desk.mill.rows.by_key:
        return "held out", ""
    if item := _elsewhere(desk, row, number, mix):
        return "another mix", Text("{blend}, mix {mix:d} of application {number:d}", **item._asdict())
    return None


def check(desk: Desk, record: Record, mix: Mix, tags: Iterable[tuple[str, str | None, bool]]) -> Check:
    """Each tag comes with its lot, if that is given, and whether it was laid in spite of any flag."""
    paper, by_lot = (
        record.by_mix[mix],
        record.known_plan.by_lot or record.known_plan.settings.pick_by == "lot",
    )
    scans, seen = list[Scan](), set[object]()
    for tag, lot, insisted in tags:
        rows = _identified(desk, paper, tag, lot)
        if len(rows) != 1:
            scans.append(Scan(tag, "doubtful" if rows else "unknown", None, [row.name for row in rows[:6]]))
        elif rows[0].key in seen:
            scans.append(Scan(tag, "twice", rows[0]))
        else:
            verdict, other = _objection(desk, rows[0], record.number, mix) or ("accepted", "")
            seen.add(rows[0].key)
            scans.append(Scan(tag, verdict, rows[0], other, insisted))
    return _placed(paper, scans, by_lot)


def _placed(paper: Laydown, scans: list[Scan], by_lot: bool) -> Check:
    """A bale goes to its own place, else to one of its lot or pile, and else, if it is insisted on, to any."""
    laydown, free = list(paper), list(range(len(paper)))
    waiting = {n: scan.row for n, scan in enumerate(scans) if scan.row and scan.verdict != "twice"}
    ways = (
        lambda row, place: row.key == place.key,
        lambda row, place: not place.bale and _like(row, by_lot) == _like(place, by_lot),
        lambda row, place: _like(row, by_lot) == _like(place, by_lot),
        lambda row, place: row.lot is not None and row.lot == place.lot,
        lambda _row, _place: True,
    )
    for way, fits in enumerate(ways):
        for n, row in list(waiting.items()):
            scan, place = scans[n], next((at for at in reversed(free) if fits(row, paper[at])), None)
            if way == len(ways) - 1 and scan.verdict == "accepted":
                scans[n] = scan = scan._replace(
                    verdict="wrong lot", other=row.lot if by_lot else row.pile and row.pile.label
                )
            if place is None or not (scan.counts or scan.verdict == "accepted"):
                continue
            if scan.verdict == "accepted" and way > 1:
                scan = scan._replace(verdict="substitute", other=paper[place].label)
            laydown[place] = paper[place] if way == 0 else row.laid_for(paper[place])
            scans[n] = scan._replace(counts=True)
            free.remove(place)
            del waiting[n]
    for n in waiting if not free else ():
        scans[n] = scans[n]._replace(verdict="too many", counts=False)
    return Check(scans, tuple(laydown), [paper[place] for place in free])


def scanned(desk: Desk, record: Record, mix: Mix) -> Check:
    """The check of a mix as far as it has been scanned."""
    tags = desk.ledger.scans(record.number, *mix)
    return check(desk, record, mix, ((tag, None, insisted) for tag, insisted in tags))


def with_lots(desk: Desk, record: Record, checked: Check, lots: Mapping[str, int]) -> Check:
    """Fills the places that no tag took with so many unnamed bales of each lot."""
    left, laydown, unmet = dict(lots), list(checked.laydown), []
    open_places = list(checked.to_fetch)
    for place, row in enumerate(laydown):
        if any(row is other for other in open_places):
            open_places.remove(row)
            if left.get(row.lot or "", 0) > 0:
                left[row.lot or ""] -= 1
            else:
                unmet.append(place)
    stock = (
        as_planned(desk.mill.application, replace(record.model.settings, pick_by="lot")).free_bales
        if any(left.values())
        else ()
    )
    for lot in (lot for lot, count in left.items() for _bale in range(count)):
        any_of_it = next((row for row in (*stock, *laydown) if row.lot == lot and not row.bale), None)
        if any_of_it is None and any(row.lot == lot for row in desk.mill.rows):
            raise InputError(
                Text(
                    "The lot {lot} is blocked, or its readings are missing or wrong. Free it or send its readings, and then this file again.",
                    lot=lot,
                )
            )
        if any_of_it is None or not unmet:
            raise InputError(
                Text("The mix has no place left for lot {lot}, or the stock has none of it.", lot=lot)
            )
        laydown[unmet.pop()] = any_of_it
    return Check(checked.scans, tuple(laydown), [laydown[place] for place in unmet])


def _stand_in(amendment: Amendment, row: ListRow, spare: list[ListRow]) -> ListRow:
    """For the place of a bale that was laid in another mix: one that was left over, of its lot if there is one."""
    free = [
        other
        for other in (*spare, *amendment.shelves.rows.free)
        if other.bale and _like(other, True) == _like(row, True)
    ]
    used = {other.key for record in amendment.records for bales in record.by_mix.values() for other in bales}
    found = next(
        (other for other in (*free, *spare, *amendment.shelves.rows.free) if other.key not in used), None
    )
    if found is None:
        raise InputError(Text("The free stock has no other bale to put in its place."))
    return found


def record_laid(desk: Desk, laydowns: Mapping[tuple[int, str, int], Laydown]) -> list[Record]:
    """The record takes these bales, by application, blend and mix. The paper's others go back to the stock."""
    amendment, spare = Amendment(desk, Command.LAID), []
    seen = {row.key: row.bale for bales in laydowns.values() for row in bales if row.bale}
    for (number, blend, mix_number), bales in laydowns.items():
        mix = blend, mix_number
        check_stands(record := amendment.record(number), [mix])
        spare += [row for row in record.by_mix[mix] if row.bale and row.key not in seen]
        laid = (*(other for other in record.laid_mixes if other != mix), mix)
        amendment.change(number, {mix: bales} if bales != record.by_mix[mix] else None, laid_mixes=laid)
    for item in desk.ledger.issued(map(bare, seen.values())):
        if (item.lot, item.bale) in seen and item[:3] not in laydowns:
            record, mix = amendment.record(item.number), (item.blend, item.mix)
            bales = tuple(
                _stand_in(amendment, r, spare) if r.key == (item.lot, item.bale) else r
                for r in record.by_mix[mix]
            )
            doubted = tuple(dict.fromkeys([*record.doubted, mix])) if item.laid else record.doubted
            amendment.change(item.number, {mix: bales}, doubted=doubted)
    numbers = dict.fromkeys(number for number, _blend, _mix in laydowns)
    detail = "; ".join(
        listed(number, [mix[1:] for mix in laydowns if mix[0] == number]) for number in numbers
    )
    return amendment.save(detail, seen=True)


def confirm(desk: Desk, number: int, mixes: Iterable[Mix]) -> list[Record]:
    """These mixes were laid: with the bales that were scanned, and the paper's in the other places."""
    check_stands(record := standing(desk, number), mixes := list(mixes))
    return record_laid(desk, {(number, *mix): scanned(desk, record, mix).laydown for mix in mixes})


def scan(desk: Desk, number: int, mix: Mix, tag: str, insisted: bool = False) -> bool:
    """Keeps one scan. The one that completes the mix records it as laid, and returns True."""
    desk.check_power(Command.LAID)
    desk = replace(desk, mill=desk.ledger.mill())  # others work on while a driver scans
    check_stands(record := standing(desk, number), [mix])
    if mix in record.laid_mixes:
        raise InputError(Text("This mix is recorded as laid."))
    before = scanned(desk, record, mix).scans
    if insisted or any(
        each.tag == tag.strip() and not each.counts and each.verdict != "twice" for each in before
    ):
        desk.ledger.drop_scans(number, *mix, tag=tag.strip())  # a flag is given again, or overruled
    desk.ledger.keep_scan(number, *mix, tag.strip(), insisted)
    if is_complete := not (checked := scanned(desk, record, mix)).to_fetch:
        record_laid(desk, {(number, *mix): checked.laydown})
    return is_complete


def undo_scans(desk: Desk, number: int, mix: Mix, last_only: bool = False) -> None:
    desk.check_power(Command.LAID)
    desk.ledger.drop_scans(number, *mix, last_only=last_only)


def can_be_scanned(mill: Mill, record: Record) -> bool:
    return any(
        row.bale or row.lot in mill.unnamed or row.spreads
        for bales in record.by_mix.values()
        for row in bales
    )

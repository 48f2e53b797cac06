"""A count replaces the stock. What the mill knew of the bales, and the file does not say, is kept."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from blend.domain.bale_list import BaleList, total
from blend.domain.classes import Pile, added
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.tags import TagIndex
from blend.i18n import Text, n_bales
from blend.mill.commands.amending import Amendment
from blend.mill.commands.completing import as_known, completed_rows, results_apart, with_results
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.shelves import Shelves
from blend.mill.commands.turning_up import mend_mixes, turned_up
from blend.mill.expected import without_expecting
from blend.mill.late_results import with_what_is_unsaid
from blend.mill.lookup import Issued, delivery_digest, named
from blend.mill.state import Mill
from blend.mill.stock import entered
from blend.reading.memory import uncollected

# As parts of the stock. The ledger sees every plant, so little should leave unrecorded.
MOST_LEAVING, MOST_ARRIVING = 0.1, 0.5


@dataclass(frozen=True)
class Count:
    """What replacing the stock would do."""

    before: BaleList
    listed: Sequence[ListRow]  # in the file
    rows: BaleList
    notices: tuple[Text, ...] = ()
    doubt: Text | None = None  # why the report may be the wrong one
    unnamed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    here: tuple[Issued, ...] = ()  # bales that were issued by name, and are still here
    stand_ins: Mapping[Issued, ListRow] = field(default_factory=dict)  # for bales that an unfetched mix lacks

    @cached_property
    def came(self) -> list[ListRow]:
        return _beyond(self.rows, self.before)

    @cached_property
    def went(self) -> list[ListRow]:
        return _beyond(self.before, self.rows)

    def applied(self, mill: Mill) -> Mill:
        """What was expected by pile before today has come, or not. A sample's made-up bales never join a count."""
        changed = remembering(without_expecting(mill, self.came), self.listed)
        return replace(
            changed,
            rows=self.rows,
            unnamed=self.unnamed,
            arrivals={number: piles for number, piles in changed.arrivals.items() if number > mill.number},
            deliveries={} if mill.sample else changed.deliveries,
        )

    def save(self, desk: Desk, mill: Mill, command: Command, source: str) -> Mill:
        """`mill` has this count applied. One that changes a release cannot be undone, only counted again."""
        amendment = Amendment(desk, Command.RECOUNT if self.here or self.stand_ins else command, mill)
        mend_mixes(amendment, self.here, self.stand_ins)
        amendment.save(source, recounted=True)
        return desk.ledger.mill()


def remembering(mill: Mill, rows: Sequence[ListRow]) -> Mill:
    """The mill, which will know these bales if they are offered again as a delivery."""
    mark = delivery_digest(rows)
    return replace(mill, received=(*mill.received, mark)) if mark and mark not in mill.received else mill


def _beyond(rows: BaleList, others: BaleList) -> list[ListRow]:
    """The bales that the other list lacks. Those without a number are compared by lot, or else by pile."""
    index, own_index = TagIndex(others), TagIndex(rows)
    unmatched = [row for row in others if not own_index.get(row)]
    lots = {row.lot for row in rows} & {row.lot for row in unmatched} - {None}
    spare: Counter[Hashable] = Counter()

    def group(row: ListRow) -> Hashable:
        return row.lot if row.lot in lots else row.pile

    for row in unmatched:
        spare[group(row), bool(row.bale), bool(row.lot)] += row.bales
    beyond = []
    for row in rows:
        bales = 0 if index.get(row) else row.bales
        for has_number, in_lot in (
            ((False, True), (False, False), (True, True), (True, False)) if bales else ()
        ):
            if not (has_number and row.bale) and not (in_lot and row.lot and row.lot not in lots):
                key = group(row), has_number, in_lot
                same = min(bales, spare[key])
                spare[key], bales = spare[key] - same, bales - same
        beyond += [row.of(bales)] if bales else []
    return beyond


@uncollected()
def counted(desk: Desk, rows: Sequence[ListRow], states_blocks: bool = False) -> Count:
    """With `states_blocks`, the file has a column of blocks, and a bale that it does not block is free."""
    mill, before, listed = desk.mill, desk.mill.rows, rows
    rows, results = results_apart(mill, rows)
    rows, filled = with_what_is_unsaid(mill, rows)
    rows, unnamed = completed_rows(desk, rows)
    rows = with_results(mill, rows, results)
    if before.free and any(row.is_untested and not (row.bale or row.lot) for row in rows):
        raise InputError(
            Text(
                "Some rows of this count have no bale number, lot or readings, so nothing was changed. If the spreadsheet rounded the numbers, format their column as text and enter them again."
            )
        )
    unfetched, here, absent = turned_up(desk, rows)
    reserved = [row for bales in unfetched.values() for row in bales]
    kept = BaleList(rows).without(row for row in reserved if row.bale) if reserved else rows
    new = as_known(mill, kept, before.tags) if before else list(kept)
    notices = [*_said_of(unfetched, here), *_said_of_readings(before, listed, filled)]
    if before and (unknown := [r for r in new if r.bale and r.is_untested and not before.tags.get(r)]):
        text = Text(
            "These are new to the stock and have no readings ({count}): {bales}. Check their numbers and lots.",
            count=total(unknown),
            bales=named(unknown),
        )
        notices.append(text)
    if any(row.price is not None for row in new) and not any(row.price is not None for row in kept):
        notices.append(Text("This stock has no prices, so its piles keep those that they had."))
    if blocked := [row for row in before if row.blocked]:
        carried = _still_blocked(before, [row.with_block(None) for row in new] if states_blocks else new)
        still = [row for row in carried if row.blocked]
        if states_blocks:
            new = _with_reasons(new, blocked)
            if freed := _beyond(BaleList(still), BaleList(row for row in new if row.blocked)):
                text = Text(
                    "The file frees these blocked bales ({count}): {bales}.",
                    count=total(freed),
                    bales=named(freed),
                )
                notices.append(text)
        elif still:
            new = carried
            notices.append(
                Text("These stay blocked ({count}): {bales}.", count=total(still), bales=named(still))
            )
    if any(not row.unlisted for row in before) and all(row.unlisted for row in new):
        notices.append(Text("This stock is by pile, so the bales' numbers and readings are dropped."))
    shelves = Shelves(desk.ledger, replace(mill, rows=entered((), new), unnamed=unnamed))
    free = {row.lot for row in shelves.rows.free}
    shelves.take([row for row in reserved if not row.bale and row.lot in free])
    stand_ins = {}
    for item in absent:
        if spare := next((row for row in shelves.rows.free if row.bale and row.lot == item.lot), None):
            stand_ins[item] = shelves.take([spare])[0]
    if stand_ins:
        text = Text(
            "Those mixes name bales that are not there, so others of their lots take their places ({count}). Print them again.",
            count=len(stand_ins),
        )
        notices.append(text)
    stock = shelves.settled()
    count = Count(before, listed, stock.rows, tuple(notices), None, stock.unnamed, tuple(here), stand_ins)
    if mill.deliveries and without_expecting(mill, count.came).deliveries != mill.deliveries:
        come = Text("This stock holds bales of a delivery, so those are no longer expected.")
        count = replace(count, notices=(*count.notices, come))
    return replace(count, doubt=_doubt(desk, count, BaleList(rows))) if before else count


def _said_of(
    unfetched: Mapping[tuple[int, str, int], Sequence[ListRow]], here: Sequence[Issued]
) -> Iterator[Text]:
    if unfetched:
        yield Text(
            "Left out, as they were issued already ({count}): the bales of {mixes}. If those mixes will not be laid, return them.",
            count=sum(map(len, unfetched.values())),
            mixes=[f"{blend} {mix} ({number})" for number, blend, mix in sorted(unfetched)],
        )
    if here:
        yield Text(
            "These were issued and are still here, so they return to the stock and their mixes are marked ({count}): {bales}.",
            count=len(here),
            bales=named([ListRow(None, bale=item.bale) for item in here]),
        )


def _said_of_readings(before: BaleList, listed: Sequence[ListRow], filled: int) -> Iterator[Text]:
    if filled:
        yield Text(
            "Where the file lacks a column or a reading, {count} keep what was known of them.",
            count=n_bales(filled),
        )
    numbered_lots = {row.lot for row in before if row.bale and row.lot}
    of_lots = (row for row in listed if row.value("micronaire") and not (row.bale or row.unlisted))
    if losing := [row for row in of_lots if row.lot in numbered_lots]:
        yield Text(
            "These lots lose their bales' numbers and readings, as the file has readings for the whole lot: {lots}. To keep them, give only the lots and their counts.",
            lots=named(losing, by_lot=True),
        )


def _still_blocked(before: BaleList, rows: list[ListRow]) -> list[ListRow]:
    """A numbered bale keeps its block. A lot or pile blocked whole stays so; one blocked in part keeps that many out."""
    known, listed = TagIndex(before), TagIndex(rows)
    in_use = {group for row in before if not row.blocked for group in (row.lot, row.pile)}
    new = list(rows)
    open_rows: dict[Hashable, list[int]] = defaultdict(list)  # those not known by number, by lot or pile
    for position, row in enumerate(rows):
        if was := known.get(row):
            new[position] = row.with_block(was.block_reason or "") if was.blocked else row
        else:
            open_rows[row.lot or row.pile].append(position)
            open_rows[row.pile, "any lot"].append(position)
    blocks: Counter[tuple[str | None, Pile | None, bool, str, object]] = Counter()
    for was in before:
        if was.blocked:
            bales = 0 if listed.get(was) else was.bales
            blocks[was.lot, was.pile, bool(was.bale), (was.block_reason or ""), was.location] += bales
    for (lot, pile, has_number, reason, location), bales in blocks.items():
        by_lot = bool(lot and open_rows.get(lot))
        group = lot if by_lot else pile
        positions = open_rows.get(group if lot else (pile, "any lot"), [])
        whole = group not in in_use and (by_lot or bales > 0)
        if not (whole or bales):
            continue
        for position in sorted(
            positions, key=lambda at: (new[at].location != location, new[at].pile != pile)
        ):
            row = new[position]
            if row.blocked or (has_number and row.bale and not (whole and by_lot)):
                continue
            if taken := row.bales if whole else min(bales, row.bales):
                bales -= taken
                new[position] = row.of(row.bales - taken) if taken < row.bales else row.with_block(reason)
                new += [row.of(taken).with_block(reason)] if taken < row.bales else []
    return new


def _with_reasons(rows: list[ListRow], blocked: list[ListRow]) -> list[ListRow]:
    known, reasons = TagIndex(blocked), {row.lot or row.pile: row.block_reason for row in blocked}

    def reason_of(row: ListRow) -> str:
        was = known.get(row)
        return row.block_reason or (was.block_reason if was else reasons.get(row.lot or row.pile)) or ""

    return [row.with_block(reason_of(row)) if row.blocked else row for row in rows]


def _doubt(desk: Desk, count: Count, report: BaleList) -> Text | None:
    if (last := desk.ledger.last()) and report.piles != count.before.piles:
        opening = desk.ledger.mill(last.opening).application if last.opening else last.application
        if report.piles == added(opening.stock, opening.blocked):
            return Text(
                "This stock is exactly the one that application {number:d} opened with. Is it the old report?",
                number=last.number,
            )
    came, went, held = total(count.came), total(count.went), total(count.before)
    if went > MOST_LEAVING * held:
        return Text(
            "{count} left the stock in no recorded mix. Is an application missing, or part of the report?",
            count=n_bales(went),
        )
    if came > MOST_ARRIVING * held:
        return Text(
            "{count} arrived, against {held} left in stock. Is anything counted twice?",
            count=n_bales(came),
            held=held,
        )
    return None

"""Changes to releases that stand. Only the bales that differ move, and each release gets one new revision."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from blend.domain.bale_list import BaleList, Laydown, piles_of
from blend.domain.errors import InputError
from blend.domain.last_mixes import LastMix
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.i18n import Text
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.shelves import Shelves
from blend.mill.reclassing import reclassed
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.mill.stock import covering
from blend.mill.storage.ledger import Conflict
from blend.planning.bales.floor import by_mix

Mix = tuple[str, int]  # a blend as its release names it, and the mix's number


def standing(desk: Desk, number: int) -> Record:
    if (record := desk.ledger.record(number)) is None:
        raise InputError(Text("Application {number:d} has not been released.", number=number))
    return record


def with_mixes(plan: Plan, changes: Mapping[Mix, Laydown | None]) -> Plan:
    """The plan with other bales in these mixes. None takes a mix out, and the others keep their numbers."""
    mixes = {mix: bales for mix, bales in {**by_mix(plan), **changes}.items() if bales}
    numbers = {
        name: tuple(n for blend, n in mixes if blend == name) for name in dict.fromkeys(b for b, _n in mixes)
    }
    # Once any bale is listed, the audit wants every blend's mixes place by place.
    listed = plan.application.bale_list or any(not row.unlisted for bales in mixes.values() for row in bales)
    placed = {*plan.laydowns, *(name for (name, _number), bales in changes.items() if bales)}
    laydowns = {
        name: tuple(mixes[name, n] for n in each)
        for name, each in numbers.items()
        if listed or name in placed
    }
    application = replace(plan.application, orders={name: len(each) for name, each in numbers.items()})
    ordered = application.scheme.ordered
    return Plan(
        covering(application, laydowns),
        plan.settings,
        {
            name: ordered(piles_of(laydowns[name][-1])) if plan.by_lot else plan.mixes[name]
            for name in numbers
        },
        laydowns=laydowns,
        numbers={name: each for name, each in numbers.items() if each[-1] != len(each)},
        fetched=True,
    )


def _bales(plan: Plan) -> list[ListRow]:
    return [row for bales in by_mix(plan).values() for row in bales]


def _key(row: ListRow) -> Hashable:
    return row.pile if row.unlisted else row.key


def _beyond(bales: Sequence[ListRow], others: Sequence[ListRow]) -> list[ListRow]:
    spare, beyond = Counter(map(_key, others)), []
    for row in bales:
        spare[_key(row)] -= 1
        beyond += [row] if spare[_key(row)] < 0 else []
    return beyond


def _given_up(taken: Sequence[ListRow], bales: Sequence[ListRow]) -> tuple[list[ListRow], list[ListRow]]:
    """The rows that stay taken, and those that these places had taken. Of a lot or a pile, they are the last that went."""
    kept, back, positions = list(taken), [], BaleList(taken).by_key
    for row in bales:
        exact = [position for position in positions.get(row.key, ()) if kept[position].bales]
        left = [(position, other) for position, other in enumerate(kept) if other.bales and not exact]
        of_lot = [position for position, other in left if row.lot and other.lot == row.lot]
        of_lot.sort(key=lambda position: not kept[position].bale)
        alike = (
            exact
            or of_lot
            or [position for position, other in left if other.pile == row.pile and not other.bale]
        )
        if not alike:
            raise InputError(Text("The release did not take {text} from the stock.", text=row.label))
        was = taken[alike[-1]]
        back.append(was.of(1))
        kept[alike[-1]] = was.of(kept[alike[-1]].bales - 1)
    return [row for row in kept if row.bales], back


class Amendment:
    """One command's changes. Bales go back first, so that one mix may take what another gives up."""

    def __init__(self, desk: Desk, command: Command, mill: Mill | None = None) -> None:
        self.desk, self.command, self.shelves = desk, command, Shelves(desk.ledger, mill or desk.mill)
        self._old: dict[int, Record] = {}
        self._new: dict[int, Record] = {}

    def record(self, number: int) -> Record:
        """As it is with the changes so far."""
        if number not in self._new:
            self._old[number] = self._new[number] = standing(self.desk, number)
        return self._new[number]

    @property
    def records(self) -> list[Record]:
        return list(self._new.values())

    def check(self, seen: Record) -> None:
        if seen.voided or self.record(seen.number).token != seen.token:
            raise Conflict(
                Text(
                    "Application {number:d} has changed meanwhile. Look for the bale again.",
                    number=seen.number,
                )
            )

    def change(self, number: int, mixes: Mapping[Mix, Laydown | None] | None = None, **fields: Any) -> None:
        record = self.record(number)
        if mixes:
            fields["released_plan"] = with_mixes(record.known_plan, mixes)
        self._new[number] = replace(record, **fields)

    def _move(self, seen: bool, missing: Mapping[Hashable, str], recounted: bool) -> None:
        coming = {}
        for number, old in self._old.items():
            new = self._new[number]
            if new.plan is old.plan:
                continue
            before = (
                _bales(old.plan)
                if old.plan
                else [row.of(1) for row in old.rows_taken for _ in range(row.bales)]
            )
            after = _bales(new.known_plan)
            kept, back = _given_up(old.rows_taken, gone := _beyond(before, after))
            coming[number] = kept, _beyond(after, before)
            back = [self._as_it_returns(place, row, missing) for place, row in zip(gone, back, strict=True)]
            self.shelves.put_back(() if recounted else back, old.application.scheme)
        for number, (kept, bales) in coming.items():
            named = [row for row in bales if row.bale and seen]
            unnamed = [row for row in bales if not (row.bale and seen)]
            taken = (
                [row.of(1) for row in bales]
                if recounted
                else self.shelves.take_seen(named) + self.shelves.take(unnamed)
            )
            # What a release took is held in its own classes, from which `put_back` starts.
            # A bale that was seen may come from a release with yet others.
            if (scheme := self._new[number].application.scheme) != self.shelves.mill.scheme or named:
                taken = reclassed(taken, self.shelves.mill, scheme)
            self._new[number] = replace(
                self._new[number], taken=(*kept, *taken), amended_at=self.desk.mill.version
            )

    def give_all_back(self, record: Record) -> None:
        named = {row.key for bales in record.by_mix.values() for row in bales}
        back = [
            self._as_it_returns(row if row.key in named else ListRow(None), row, {})
            for row in record.rows_taken
        ]
        self.shelves.put_back(back, record.application.scheme)
        self.shelves.opened -= {row.lot for row in back} - record.application.open_lots

    def _as_it_returns(self, place: ListRow, row: ListRow, missing: Mapping[Hashable, str]) -> ListRow:
        if row.bale and not place.bale and row.key in self.shelves.rows.by_key:
            row = replace(row, bale=None, count=1)  # format 2 wrote this number off, and a count has found it
        if place.key in missing:
            self.shelves.take_seen([row] if row.bale else [])  # a count may have listed it
            return row.with_block(missing[place.key])
        return row

    def save(
        self,
        detail: str,
        seen: bool = False,
        missing: Mapping[Hashable, str] | None = None,
        recounted: bool = False,
    ) -> list[Record]:
        """`seen`: the floor has had the new bales in hand. Those `missing` return blocked, for the reason given.

        `recounted`: a count has said what is in stock, so no bale moves.
        """
        self._move(seen, missing or {}, recounted)
        mill, records = self.shelves.settled(), []
        for number, new in sorted(self._new.items()):
            if new is not self._old[number]:
                if new.released_plan and new.released_plan.audit.faults:
                    raise InputError(*new.released_plan.audit.faults)
                records.append(new.revised(self.desk.author, command=self.command.stored_as))
        changed = [
            record
            for record in records
            if record.plan is not self._old[record.number].plan and record.amended_at
        ]
        desk = self.desk if self.command is Command.CORRECT else replace(self.desk, owner="")  # drafts stay
        desk.save(with_last_mixes(self.desk, mill, changed), self.command, detail, records)
        return records


def with_last_mixes(desk: Desk, mill: Mill, changed: Collection[Record]) -> Mill:
    """The mix before is the last one that was not returned. Only the blends of the changed releases are looked at."""
    records = {record.number: record for record in changed}
    summaries = desk.ledger.summaries() if records else []

    def last_of(name: str) -> LastMix | None:
        """From the newest release back. One that has no such mix says what came before it, unless that has changed."""
        before: tuple[int, LastMix] | None = None
        for summary in reversed(summaries):
            if summary.number not in records and name in summary.orders and before is None:
                return None  # it was made since
            if summary.number not in records and (
                before is None or name not in (*summary.blends, *summary.orders)
            ):
                continue
            record = records.get(summary.number) or standing(desk, summary.number)
            then = next(
                (b for b in record.application.orders if mill.name_now(b, record.opening) == name), None
            )
            if then is None:
                continue
            if before and record.amended_at < before[0]:
                break
            if not record.voided and record.plan and then in record.plan.mixes:
                return record.plan.last_mixes[then]
            before = record.opening or 0, record.application.last_mix(then)
        return before and before[1]

    names = (
        mill.name_now(blend, record.opening) for record in changed for blend in record.application.orders
    )
    return mill.with_last_mixes(
        {name: last for name in dict.fromkeys(names) if (last := last_of(name)) is not None}
    )

"""Random commands, after each of which every bale is in exactly one place: free, blocked, or in one release."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from blend.domain.errors import InputError
from blend.domain.settings import Settings
from blend.mill.commands import blocking, moving, places, releases, setting_up, substitutes
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Workday, correction_of
from blend.mill.lookup import Thing
from blend.mill.stock import rows_of
from blend.mill.storage.backups import backup_of, restore
from blend.tables.checking import case_from_records
from tests.cases import tiny
from tests.ledgers import afresh, desk, set_up

STEPS = 56


def stock_of(kind, truck, count):
    """Numbered bales, lots or piles; "mixed" is each in turn."""
    kind = ("bales", "lots", "piles")[truck % 3] if kind == "mixed" else kind
    if kind == "piles":
        return rows_of(tiny(f"E05F {count // 2}, E05M {count // 4}, E05M/{truck % 3 + 2} {count // 4}"))
    lots = [
        {"lot": f"L{truck}-{lot}", "origin": "1", "micronaire": micronaire, "grade": "31", "category": "5"}
        for lot, micronaire in enumerate((3.6, 3.7, 4.1, 4.2))
    ]
    rows = (
        [lot | {"bales": count // 4} for lot in lots]
        if kind == "lots"
        else [lots[bale % 4] | {"bale": f"B{truck}-{bale}"} for bale in range(count)]
    )
    return list(case_from_records({"bale_list": rows, "blends": []}).applications[0].bale_list)


class Warehouse:
    """Gives the commands, and keeps its own books from what was asked and what the papers say."""

    def __init__(self, ledger, kind, pick_by, seed):
        self.ledger, self.kind, self.pick_by, self.random = ledger, kind, pick_by, random.Random(seed)
        self.books = Counter()  # bales by name and place
        self.before, self.backups, self.trucks, self.next = Counter(), [], 0, 1

    def name(self, row):
        bale = row.bale if self.pick_by == "bale" else None
        return bale or row.lot or f"{row.pile.code}/{row.pile.origin}"

    def move(self, name, source, target, count=1):
        for place, change in ((source, -count), (target, count)):
            self.books[name, place] += change if place else 0

    def on_paper(self, plan):
        names = Counter(self.name(row) for row in plan.bales_taken)
        for blend in plan.mixes.keys() - plan.laydowns.keys():
            for pile, count in plan.mixes[blend].items():
                names[f"{pile.code}/{pile.origin}"] += count * plan.application.orders[blend]
        assert names.total() == plan.application.bales_ordered
        return names

    def some(self, items):
        if not items:
            raise InputError("nothing to choose from")
        return self.random.choice(items)

    def receive(self, at):
        self.trucks += 1
        rows = stock_of(self.kind, self.trucks, 24)
        moving.receive(at, rows, again=True)
        for row in rows:
            self.move(self.name(row), None, "free", row.bales)

    def count(self, at):
        short = self.some(at.mill.rows)
        rows = [replace(row.of(row.bales - (row is short)), entry=0) for row in at.mill.rows]
        moving.count(at, [row for row in rows if row.bales], states_blocks=True)
        self.move(self.name(short), "blocked" if short.blocked else "free", None)

    def block(self, at):
        row = self.some(at.mill.rows.free)
        thing = Thing("lot", row.lot) if row.lot else Thing("pile", row.pile.label)
        if not row.lot and any(other.lot for other in at.mill.rows):
            raise InputError("a pile would hold the lots' bales too")
        blocking.block(at, Thing("bale", row.bale, row.lot) if row.bale else thing, "wet", most=1)
        self.move(self.name(row), "free", "blocked")

    def free(self, at):
        row = self.some([row for row in at.mill.rows if row.blocked])
        blocking.free_rows(at, [row])
        self.move(self.name(row), "blocked", "free", row.bales)

    def lay(self, at, command, day):
        sides = day.sides(day.model_plan())
        command(at, sides, None, reason="test")
        self.put_back(day.draft.number)
        for name, count in self.on_paper(sides.plan).items():
            self.move(name, "free", day.draft.number, count)

    def put_back(self, number):
        for (name, place), count in list(self.books.items()):
            if place == number:
                self.move(name, number, "free", count)

    def orders(self):
        return {"Rosa": self.random.randint(1, 3)}

    def release(self, at):
        settings = Settings(method="round", pick_by=self.pick_by)
        self.lay(at, releases.release, Workday(at.mill, Draft(self.next, None, self.orders(), settings)))
        self.next += 1

    def correct(self, at):
        record = self.ledger.record(self.some(range(1, self.next)))
        pile = self.some([pile for pile, count in at.mill.application.stock.items() if count >= 12])
        self.lay(
            at,
            releases.correct,
            Workday(at.mill, replace(correction_of(record), by_hand={"Rosa": {pile: 4}}), record),
        )

    def substitute(self, at):
        number = self.some(range(1, self.next))
        name = self.some([name for name, place in +self.books if place == number])
        record, place = places.locate(desk(self.ledger), name)
        row = self.some(substitutes.candidates(at, record, place)).row
        substitutes.substitute(at, record, place, row)
        self.move(self.name(place.row), record.number, "blocked")
        self.move(self.name(row), "free", record.number)

    def void(self, at):
        releases.void(at, self.next - 1)
        self.next -= 1
        self.put_back(self.next)

    def undo(self, at):
        if at.mill.version == 1:
            raise InputError("the blends stay")
        setting_up.undo(at)
        self.books = self.before.copy()

    def restore(self, _at):
        content, books, self.next = self.some(self.backups)
        restore(self.ledger, content, "backup", "test")
        self.books = books.copy()

    def give(self, command):
        """A command that is refused must change nothing, so the books stay as they were."""
        books = self.books.copy()
        try:
            getattr(self, command)(desk(self.ledger))
        except InputError:
            return False
        self.before = books
        self.backups.append((backup_of(self.ledger), self.books.copy(), self.next))
        del self.backups[:-4]
        return True

    def check(self, mill):
        found, records = Counter(), self.ledger.records()
        for row in mill.rows:
            found[self.name(row), "blocked" if row.blocked else "free"] += row.bales
        for record in records:
            taken = Counter(self.name(row) for row in record.taken for _bale in range(row.bales))
            assert taken == self.on_paper(record.plan)
            assert not record.plan.audit.faults
            found.update({(name, record.number): count for name, count in taken.items()})
        assert found == self.books
        assert mill.number == self.next
        issued = [item.bale for item in self.ledger.issued_in(range(self.next)) if item.bale]
        assert sorted(issued) == sorted(
            row.bale for record in records for row in record.plan.bales_taken if row.bale
        )
        numbers = issued + [row.bale for row in mill.rows if row.bale]
        assert len(numbers) == len(set(numbers))


COMMANDS = [
    "receive",
    "count",
    "block",
    "free",
    "release",
    "substitute",
    "correct",
    "void",
    "undo",
    "restore",
]


@pytest.mark.parametrize("seed", [1])
@pytest.mark.parametrize(
    ("kind", "pick_by"),
    [("bales", "bale"), ("lots", "bale"), ("piles", "bale"), ("mixed", "bale"), ("bales", "lot")],
)
def test_every_bale_is_in_exactly_one_place(ledger, kind, pick_by, seed):
    set_up(ledger, tiny("", size=4))
    warehouse, given = Warehouse(ledger, kind, pick_by, seed), []
    commands = [*COMMANDS, "release", "release", "receive", "block"] * (STEPS // 14)
    warehouse.random.shuffle(commands)
    for command in ["receive", *commands]:
        given += [command] * warehouse.give(command)
        warehouse.check(mill := ledger.mill())
        if warehouse.random.random() < 0.5:  # else the next read builds on what is in memory
            assert afresh(ledger) == mill
            warehouse.check(ledger.mill())
    assert set(given) == set(COMMANDS)

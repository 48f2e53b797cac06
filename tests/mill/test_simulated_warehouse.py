"""A simulated warehouse runs beside the mill, with books of its own, and does not keep to the papers."""

import random
from collections import Counter

import pytest

from blend.domain.classing import Classer
from blend.mill.commands import blocking, checking
from tests.ledgers import desk
from tests.mill.floor import HEAD, WAREHOUSES, Floor, lot_of, truck

SLIP = 0.25  # how often the driver takes another bale than the one that is named
STEPS = [
    *["release"] * 4,
    *["lay"] * 7,
    "stop",
    "block",
    "free",
    "truck",
    "readings",
    "rename",
    "cuts",
    "count",
    "count",
]


class Warehouse:
    def __init__(self, floor, seed):
        self.floor, self.random = floor, random.Random(seed)
        self.here, self.spun = set(floor.lines), set()
        self.pending = {}  # the papers of the mixes that are still to be fetched
        self.blocked, self.untested, self.blends, self.lots = set(), {}, ["Rosa", "Azul"], 4
        self.seen = {}  # the mixes of which the mill was told, with their real bales

    @property
    def unpromised(self):
        left = Counter(map(lot_of, self.here))
        left.subtract(lot for places in self.pending.values() for lot, _bale in places)
        return left

    def _take_papers(self, mixes):
        assert not {lot for places in mixes.values() for lot, _bale in places} & {
            *self.blocked,
            *self.untested,
        }
        self.pending |= mixes

    def _print_again(self):
        for number in {at[0] for at in self.pending}:
            self._take_papers(
                {at: places for at, places in self.floor.mixes(number).items() if at in self.pending}
            )

    def release(self):
        while len({at[0] for at in self.pending}) > 1:
            self.lay()
        self._take_papers(self.floor.release(**{blend: self.random.randint(1, 2) for blend in self.blends}))

    def _fetch(self, lot, bale, spared):
        if bale not in self.here or self.random.random() < SLIP:
            bale = self.random.choice(
                sorted({other for other in self.here if lot_of(other) == lot} - spared)
                or [b for b in sorted(self.here) if lot_of(b) == lot]
            )
        self.here.remove(bale)
        self.spun.add(bale)
        return bale

    def lay(self):
        if not self.pending:
            return
        at, told = min(self.pending), self.random.choice(["scans", "file", None])
        places = self.pending.pop(at)
        spare = sorted(
            lot
            for lot, left in self.unpromised.items()
            if left > 6 and lot not in {*self.blocked, *self.untested}
        )
        if told and spare:
            places[0] = self.random.choice(spare), None
        bales = [self._fetch(lot, bale, {bale for _lot, bale in places}) for lot, bale in places]
        if told == "file":
            self.floor.lay({at: bales})
        for bale in bales if told == "scans" else ():
            checking.scan(desk(self.floor.ledger), at[0], at[1:], bale, insisted=True)
        if told:
            self.seen[at] = set(bales)
            self._print_again()

    def stop(self):
        if self.pending:
            del self.pending[at := max(self.pending)]
            self.floor.do("return", at[0], "--blend", at[1], "--mix", at[2])

    def block(self):
        self.blocked.add(lot := self.random.choice(sorted(set(map(lot_of, self.here)))))
        touched = {(each["application"], each["mix"]) for each in self.floor.do("block", lot)["released"]}
        holding = [at for at, places in self.pending.items() if lot in dict(places)]
        assert {(at[0], at[2]) for at in holding} <= touched and len(self.blocked) == 1
        if holding:
            blocking.replace_blocked(desk(self.floor.ledger), holding)
            self._print_again()

    def free(self):
        if self.blocked:
            self.floor.do("free", self.blocked.pop())

    def truck(self):
        self.lots += 1
        self.untested[f"L{self.lots}"] = lines = truck(self.lots)
        self.here |= lines.keys()
        text = "bale,lot\n" + "".join(f"{bale},L{self.lots}\n" for bale in lines)
        self.floor.do("receive", self.floor.file("truck", text))

    def readings(self):
        if self.untested:
            self.floor.do(
                "readings", self.floor.file("results", HEAD + "".join(self.untested.popitem()[1].values()))
            )

    def rename(self):
        self.floor.rename(self.blends[0], new := self.blends[0] + " 2")
        self.blends[0] = new

    def cuts(self):
        self.floor.cut_micronaire_at(self.random.choice([4.0, 4.1]))

    def count(self):
        self.floor.count(sorted(self.here))
        self._print_again()
        mill = self.floor.ledger.mill()
        promised = [bale for places in self.pending.values() for _lot, bale in places if bale]
        known = [*self.floor.stock, *promised, *(bale for bales in mill.unnamed.values() for bale in bales)]
        assert sorted(known) == sorted(self.here)

    def check(self):
        mill, by_lot = self.floor.ledger.mill(), Counter()
        classer = Classer(mill.scheme)
        for row in mill.rows:
            by_lot[row.lot] += row.bales
            assert bool(row.blocked) == (row.lot in self.blocked)
            assert row.is_untested == (row.lot in self.untested)
            assert row.is_untested or row.pile.micronaire == classer.micronaire(row.value("micronaire")).name
        assert by_lot == self.unpromised
        assert self.floor.stock.keys().isdisjoint(bale for bales in self.seen.values() for bale in bales)
        for (number, *mix), bales in self.seen.items():
            assert {row.bale for row in self.floor.ledger.record(number).by_mix[tuple(mix)]} == bales


def simulate(ledger, folder, warehouse, seed):
    simulated = Warehouse(Floor(ledger, folder, warehouse, bales=45), seed)
    for step in [
        "release",
        *simulated.random.sample(STEPS, len(STEPS)),
        "free",
        "readings",
        "release",
        "count",
    ]:
        getattr(simulated, step)()
        simulated.check()


@pytest.mark.parametrize(
    ("warehouse", "seed"), [*((name, seed) for seed, name in enumerate(WAREHOUSES)), ("any bale", 10)]
)
def test_the_record_follows_the_floor(ledger, tmp_path, warehouse, seed):
    simulate(ledger, tmp_path, warehouse, seed)

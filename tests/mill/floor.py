"""A small mill with numbered bales in lots, worked through the command line, as a mill's own script would."""

import json
import random

from blend.mill.commands import setting_up
from tests.commands import run
from tests.ledgers import desk

HEAD = "bale,lot,origin,mic,strength,cg,category,location\n"
WAREHOUSES = {
    "piles": ("pile", "bale"),
    "any bale": ("lot", "bale"),
    "front": ("lot", "front"),
    "by lot": ("lot", "lot"),
}


def tag(lot, index):
    return f"000789123{lot:05d}{index:06d}"


def truck(lot, bales=30):
    """Each bale's line, by its tag. Synthetic."""
    draw = random.Random(lot)
    micronaire, strength = draw.uniform(3.9, 4.3), draw.uniform(29, 31)
    return {
        tag(
            lot, index
        ): f"{tag(lot, index)},L{lot},Farm {lot % 2},{draw.gauss(micronaire, 0.08):.2f},{draw.gauss(strength, 0.5):.1f},31,5,G{lot % 3}\n"
        for index in range(1, bales + 1)
    }


def lot_of(bale):
    return f"L{int(bale[9:14])}"


class Floor:
    def __init__(self, ledger, folder, warehouse="any bale", lots=4, bales=30, size=6):
        self.ledger, self.folder = ledger, folder
        self.lines = {bale: line for lot in range(1, lots + 1) for bale, line in truck(lot, bales).items()}
        plan_by, pick_by = WAREHOUSES[warehouse]
        (folder / "case").mkdir()
        self.file("case/bale_list", HEAD + "".join(self.lines.values()))
        self.file("case/blends", f"blend,bales_per_mix\nRosa,{size}\nAzul,{size}\n")
        self.file("case/settings", f"setting,value\nplan_by,{plan_by}\npick_by,{pick_by}\n")
        self.do("load", folder / "case")

    def file(self, name, text):
        (path := self.folder / f"{name}.csv").write_text(text, encoding="utf-8")
        return path

    def say(self, *arguments):
        return run("mill", *arguments, "--db", self.ledger.path)

    def do(self, *arguments):
        done = self.say(*arguments, "--json")
        assert done.returncode in (0, 3), done.stderr
        self.warnings = done.stderr
        return json.loads(done.stdout)

    def release(self, **orders):
        """Returns each mix's places as lot and bale, by application, blend and number."""
        demand = "blend,mixes\n" + "".join(f"{blend},{mixes}\n" for blend, mixes in orders.items())
        return self.mixes(
            self.do("release", "--demand", self.file("demand", demand), "--accept-breaches")["application"]
        )

    def mixes(self, number):
        return {
            (number, each["blend"], each["mix"]): [(place["lot"], place["bale"]) for place in each["bales"]]
            for each in self.do("show", "--application", number)["laydowns"]
        }

    def states(self, number):
        return {
            (each["blend"], each["mix"]): each["state"]
            for each in self.do("show", "--application", number)["laydowns"]
        }

    def lay(self, mixes):
        rows = "".join(
            f"{number},{blend},{mix},{bale}\n"
            for (number, blend, mix), bales in mixes.items()
            for bale in bales
        )
        return self.do("laid", self.file("laid", "application,blend,mix,bale\n" + rows))

    def count(self, bales):
        return self.do(
            "count", self.file("count", "bale,lot\n" + "".join(f"{bale},{lot_of(bale)}\n" for bale in bales))
        )

    def edit(self, table, change):
        at = desk(self.ledger)
        setting_up.edit(at, {table: [change(record) for record in setting_up.tables_of(at.mill)[table]]})

    def rename(self, old, new):
        self.edit("blends", lambda record: record | {"blend": new} if record["blend"] == old else record)

    def cut_micronaire_at(self, reading):
        self.edit(
            "classes",
            lambda r: (
                r | {"from_reading": reading}
                if (r["characteristic"], r["class"]) == ("micronaire", "M")
                else r
            ),
        )

    @property
    def stock(self):
        return {row.bale: row for row in self.ledger.mill().rows if row.bale}


def named(places):
    return [bale for _lot, bale in places]


def send(floor, command, text, *more):
    return floor.do(command, floor.file(command, text), *more)

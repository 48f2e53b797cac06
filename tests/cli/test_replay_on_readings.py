"""A mill's own season: the replay's real mixes, worked out again from the files alone."""

import csv
import random
from collections import Counter, defaultdict
from statistics import fmean, pstdev

import pytest

from tests.commands import run_json

READINGS = {"micronaire": (3.9, 4.3), "length": (28, 31), "strength": (28, 32)}


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def read(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write_season(folder, by):
    chance = random.Random(1)

    def stock(lots):
        names = [
            {"lot": lot} | ({"bale": f"{lot}{n}"} if by == "bale" else {"bales": 8})
            for lot in lots
            for n in range(8 if by == "bale" else 1)
        ]
        return [
            name | {"origin": "MT"} | {r: round(chance.uniform(*ends), 2) for r, ends in READINGS.items()}
            for name in names
        ]

    opening, delivered, issued, shelf = stock("ABC"), stock("DE"), [], []
    for application, arrived in enumerate((opening, delivered), 1):
        shelf += [row for row in arrived for _bale in range(row.get("bales", 1))]
        chance.shuffle(shelf)
        for blend, mix in (("Rosa", 1), ("Rosa", 2), ("Azul", 1)):
            place = {"application": application, "blend": blend, "mix": mix}
            for name, bales in Counter(shelf.pop()[by] for _bale in range(4)).items():
                issued.append(place | {by: name} | ({"bales": bales} if by == "lot" else {}))
    chance.shuffle(issued)
    orders = [("Rosa", 2), ("Azul", 1)]
    write(folder / "bale_list.csv", opening)
    write(folder / "deliveries.csv", [{"application": 2} | row for row in delivered])
    write(folder / "issued.csv", issued)
    write(folder / "blends.csv", [{"blend": name, "bales_per_mix": 4} for name, _mixes in orders])
    write(
        folder / "demand.csv", [{"application": a, "blend": b, "mixes": m} for a in (1, 2) for b, m in orders]
    )


@pytest.mark.parametrize("by", ["bale", "lot"])
def test_the_real_mixes_are_those_issued(tmp_path, by):
    write_season(tmp_path, by)
    listed = {row[by]: row for name in ("bale_list", "deliveries") for row in read(tmp_path / f"{name}.csv")}
    issued = defaultdict(list)
    for row in read(tmp_path / "issued.csv"):
        place = int(row["application"]), row["blend"], int(row["mix"])
        issued[place] += [listed[row[by]]] * int(row.get("bales", 1))

    _status, replay = run_json("replay", tmp_path)
    real = {
        (day["application"], mix["blend"], mix["mix"]): mix
        for day in replay["applications"]
        for mix in day["real_laydowns"]
    }
    assert (real.keys(), len(real), replay["simulated"]) == (issued.keys(), 6, False)
    for place, bales in issued.items():
        values = {reading: [float(bale[reading]) for bale in bales] for reading in READINGS}
        assert sorted(bale[by] for bale in real[place]["bales"]) == sorted(bale[by] for bale in bales)
        assert real[place]["means"] == pytest.approx({r: fmean(each) for r, each in values.items()})
        assert real[place]["cv"] == pytest.approx({r: 100 * pstdev(v) / fmean(v) for r, v in values.items()})

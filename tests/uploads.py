"""Hands files to a stored mill without the app."""

from blend.mill.commands.desk import Desk
from blend.mill.commands.releases import release
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Workday
from blend.mill.intake.loading import load
from blend.mill.intake.uploads import read_upload
from blend.reading.cases import sheets_of

HEAD = "bale,lot,origin,mic,cg,category,price\n"


def listed(numbers, lot="L1", mic=4.2, price=100):
    return HEAD + "".join(f"B{n},{lot},MT,{mic},31,5,{price}\n" for n in numbers)


def desk(ledger):
    return Desk(ledger, ledger.mill(), "Ana")


def files(*paths, **tables):
    """Tables are given as CSV text."""
    return [(path.name, path.read_bytes()) for path in paths] + [
        (f"{name}.csv", text.encode()) for name, text in tables.items()
    ]


def read(ledger, *paths, **tables):
    return read_upload(desk(ledger), sheets_of(files(*paths, **tables)))


def loaded(ledger, *paths, **tables):
    return load(desk(ledger), read(ledger, *paths, **tables))


def released(ledger):
    day = Workday(ledger.mill(), Draft(ledger.mill().number))
    return release(desk(ledger), day.sides(day.model_plan()), None, reason="a test")

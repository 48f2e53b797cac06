"""Cases for tests: the published ones, and tiny ones written in a line."""

import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

from openpyxl import Workbook

import blend
from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend, Case, Limit
from blend.domain.classes import Pile
from blend.domain.settings import Settings
from blend.mill.stock import stocked
from blend.planning.methods import plan_application

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
COMPANY = ROOT / "benchmarks" / "cases" / "company"


@cache
def case(name):
    return blend.read_case({"sample": "sample", "company": COMPANY}.get(name, DATA / name))


def pile(name):
    """`E05F`, of origin 1, or `E05F/2`."""
    code, _, origin = name.partition("/")
    return Pile(*code, origin or "1")


def bales(text):
    """`E05F 3, E05M/2 7`"""
    return {pile(name): int(count) for name, count in (part.split() for part in text.split(",") if part)}


def tiny(stock, size=10, mixes=1, previous=None, limits=None, means=None, **more):
    """One blend, Rosa. `limits` is by micronaire class."""
    own = {("micronaire", name): Limit(*ends) for name, ends in (limits or {}).items()}
    rosa = Blend("Rosa", size, {"micronaire": means} if means else {}, own)
    before = {"Rosa": bales(previous)} if previous else {}
    return Application(1, bales(stock), {"Rosa": rosa}, {"Rosa": mixes}, before, **more)


def planned(application, **settings):
    return plan_application(application, Settings(**settings))


def folder(tmp_path, base="small-1", **tables):
    """A copy of a case, with some tables given as CSV text."""
    path = shutil.copytree(DATA / base, tmp_path / "case", dirs_exist_ok=True)
    for name, text in tables.items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def xlsx(path, **sheets):
    """A cell may be (value, number format)."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                value, style = value if isinstance(value, tuple) else (value, "General")
                sheet.cell(r, c, value).number_format = style
    book.save(path)
    return path


def problems(source, **tables):
    try:
        blend.read_case(source, **tables)
    except blend.InputError as error:
        return [str(problem) for problem in error.problems]
    raise AssertionError("the case was accepted")


def history_tables():
    """Three applications with the mill's mixes by blend. 20 bales of E05G arrive, and Azul starts late."""
    return {
        "blends": "blend,bales_per_mix\nRosa,10\nAzul,20\n",
        "limits": "blend,characteristic,class,min_pct,max_pct\nRosa,micronaire,F,10,90\n",
        "previous": "blend,code,origin,bales\nRosa,E05F,1,5\nRosa,E05M,1,5\n",
        "demand": "application,date,blend,mixes\n1,03/10/2005,Rosa,2\n2,04/10/2005,Rosa,1\n3,01/11/2005,Rosa,1\n3,01/11/2005,Azul,1\n",
        "stock": "application,code,origin,bales\n1,E05F,1,100\n1,E05M,1,100\n2,E05F,1,84\n2,E05M,1,96\n2,E05G,1,20\n3,E05F,1,76\n3,E05M,1,94\n3,E05G,1,20\n",
        "consumed": "application,blend,code,origin,bales\n1,Rosa,E05F,1,16\n1,Rosa,E05M,1,4\n2,Rosa,E05F,1,8\n2,Rosa,E05M,1,2\n3,Rosa,E05F,1,8\n3,Rosa,E05M,1,2\n3,Azul,E05M,1,20\n",
    }


PLAIN = tiny("E05F 50, E05M 50", previous="E05F 4, E05M 6")

NO_WEIGHTS = dict.fromkeys(Settings().factors, 0)

DEGENERATE = {
    "empty stock": (replace(PLAIN, stock={}), {}, "no_plan"),
    "no demand": (replace(PLAIN, orders={}), {}, "ok"),
    "no blends": (replace(PLAIN, orders={}, blends={}, previous={}), {}, "ok"),
    "all weights zero": (PLAIN, {"factors": NO_WEIGHTS}, "ok"),
    "step 0": (PLAIN, {"max_step": 0}, "ok"),
    "one pile": (replace(PLAIN, stock=bales("E05F 10")), {}, "breaches"),
    "no previous mix": (replace(PLAIN, previous={}), {}, "ok"),
}


# Rosa needs 3 fine bales a mix, 6 an application. The 20 last three; five need 30.
SCARCE = tiny("E05F 20, E05M 500", mixes=2, previous="E05F 3, E05M 7", limits={"F": (30, 100)})

SCARCE_TABLES = {
    "stock": "code,origin,bales\nE05F,1,20\nE05M,1,500\n",
    "blends": "blend,bales_per_mix\nRosa,10\n",
    "demand": "blend,mixes\nRosa,2\n",
    "previous": "blend,code,origin,bales\nRosa,E05F,1,3\nRosa,E05M,1,7\n",
    "limits": "blend,characteristic,class,min_pct,max_pct,spec_max_pct\nRosa,micronaire,F,30,100,60\n",
}


def history(tmp_path, **changes):
    return blend.read_case(folder(tmp_path, **history_tables() | changes)).applications


@cache
def few_lots():
    """The HVI sample with a sixth of its lots, for tests that need real-looking bales and not many."""
    whole = blend.read_case("sample-hvi")
    application = whole.application()
    lots = set(list(dict.fromkeys(row.lot for row in application.bale_list))[::6])
    rows = BaleList(row for row in application.bale_list if row.lot in lots)
    return Case((replace(stocked(application, rows), consumed=None),), settings=whole.settings)

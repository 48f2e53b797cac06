"""Plans that are awkward to put on paper. Their bales are synthetic."""

import datetime
from dataclasses import replace
from functools import cache
from random import Random

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend, Limit
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.reports.stamp import Stamp
from tests.cases import pile

RELEASED = Stamp("Fiação Exemplo", datetime.date(2026, 3, 9), released=True, author="classer")


@cache
def named(size=93, mixes=2, name="Rosa", origin="MT", forbidden=0):
    """Bales with 20-digit numbers, in the order of the list. The first `forbidden` origins break a limit."""
    random = Random(size)
    rows = [
        ListRow.from_cells(
            {
                "bale": f"{789_812_345_000_000_000 + index:020d}",
                "lot": f"{origin}-{index % 7}",
                "location": f"A{index % size % 12 + 1}",
                "micronaire": round(random.uniform(3.9, 4.3), 2),
                "weight": 200.5,
                "price": 1800.0,
            },
            pile(f"{'E05M' if index % size % 9 else '3T5M'}/{origin}{index % size % max(forbidden, 3)}"),
        )
        for index in range(size * (mixes + 1))
    ]
    bales = BaleList(rows)
    limits = {("origin", f"{origin}{index}"): Limit(0, 0) for index in range(forbidden)}
    blend = Blend(name, size, limits=limits, plant="Norte", recovered_bales=2)
    application = Application(7, bales.piles, {name: blend}, {name: mixes}, bale_list=bales)
    laydowns = tuple(tuple(rows[mix * size : (mix + 1) * size]) for mix in range(mixes))
    return Plan(application, Settings(), {name: BaleList(laydowns[0]).piles}, laydowns={name: laydowns})


def awkward():
    """Each plan with its stamp, by name."""
    long = "WWW Fazenda São José do Rio Comprido " * 3
    swaps = tuple((long, 1, position, "0" * 20, "9" * 20) for position in range(1, 9))
    return {
        "numbers": (
            named(),
            replace(RELEASED, substitutes=(("Rosa", 1, 4, "0" * 20, "9" * 20),), revision=2),
        ),
        "one row": (named(mixes=1), replace(RELEASED, opener_rows=1, released=False, trial=True)),
        "breaches": (named(60, 1, forbidden=40), replace(RELEASED, reason="No other cotton until Friday")),
        "long names": (
            named(30, 1, long, long, 3),
            replace(RELEASED, mill=long, author=long, reason=long * 9, substitutes=swaps),
        ),
        "largest": (named(500, 1), RELEASED),
    }

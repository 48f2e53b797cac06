"""The stock as a warehouse sees it that cannot reach a given bale: any bale of a lot will do."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from blend.domain.bale_list import BaleList, piles_of
from blend.domain.case import Application
from blend.domain.classes import added
from blend.domain.classing import Classer, Unclassable
from blend.domain.list_row import FIGURES, ListRow, Spread
from blend.domain.settings import Settings


def as_planned(application: Application, settings: Settings) -> Application:
    return _by_lot(application) if settings.pick_by == "lot" else application


def _by_lot(application: Application) -> Application:
    """Each lot's free bales become one row with their mean readings, in the one pile that suits the lot."""
    lots: dict[tuple[str, str], list[ListRow]] = defaultdict(list)
    others, in_stock = [], Counter(application.stock)
    for row in application.bale_list:
        if row.pile and row.lot and in_stock[row.pile] >= row.bales and not row.blocked:
            lots[row.lot, row.pile.origin].append(row)
            in_stock[row.pile] -= row.bales
        else:
            others.append(row)
    if all(len(rows) == 1 and not rows[0].bale for rows in lots.values()):
        return application
    classer = Classer(application.scheme)
    rows = BaleList(joined(lot, classer) for lot in lots.values())
    stock = added(in_stock, rows.piles)
    return replace(
        application,
        stock=application.scheme.ordered(stock),
        bale_list=BaleList([*rows, *others]),
    )


def joined(rows: Sequence[ListRow], classer: Classer) -> ListRow:
    bales = [row for row in rows for _bale in range(row.bales)]
    by_column: dict[str, list[Any]] = defaultdict(list)
    for row in rows:
        for column, value in row.cells().items():
            by_column[column] += [value] * row.bales
    cells: dict[str, Any] = {}
    for column, values in by_column.items():
        if all(isinstance(value, float) for value in values):
            cells[column] = round(fmean(values), 6)
        elif column == "location":
            cells[column] = ", ".join(dict.fromkeys(values))
        elif column not in ("bale", "stack_order"):
            cells[column] = Counter(values).most_common(1)[0][0]
    piles = Counter(piles_of(bales))
    pile = piles.most_common(1)[0][0]
    with suppress(Unclassable):  # the commonest pile among those of the mean's micronaire class
        micronaire = classer.micronaire(cells.get("micronaire")).name
        alike = (other for other, _count in piles.most_common() if other.micronaire == micronaire)
        pile = next(alike, pile._replace(micronaire=micronaire))
    # So that the row is classed into that pile again when it is saved and read back.
    model = next((row for row in rows if row.pile == pile), rows[0])
    whole = ListRow.from_cells(cells | {"category": pile.category, "bales": len(bales)}, pile)
    spreads = rows[0].spreads if len(rows) == 1 and not rows[0].bale else _spreads(BaleList(rows))
    return replace(whole, grade=model.grade or whole.grade, reduction=model.reduction, spreads=spreads)


def _spreads(lot: BaleList) -> dict[str, Spread]:
    spreads = {}
    for reading in filter(lot.has, sorted({*lot.readings, "sci", *FIGURES})):
        within = float(np.average(np.zeros(len(lot)) + lot.variances(reading), weights=lot.counts))
        lowest, highest = lot.extremes(reading)
        ends = (None, None) if np.isnan(lowest).any() else (float(lowest.min()), float(highest.max()))
        variance = round(lot.mean_and_deviation(reading)[1] ** 2 + within, 9)
        spreads[reading] = Spread(int(lot.counts.sum()), variance, *ends)
    return spreads

"""Gives bales their piles again, when the classes or their readings have changed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from blend.domain.bale_list import BaleList, unlisted
from blend.domain.classes import Scheme
from blend.domain.classing import NO_MICRONAIRE
from blend.domain.list_row import WAITING, ListRow
from blend.mill.state import Mill
from blend.mill.stock import entered
from blend.reading.memory import uncollected
from blend.tables.assembly.bale_list import build_bale_lists
from blend.tables.checking import parse_records
from blend.tables.names import Names
from blend.tables.rows import Findings


def origins_of(mill: Mill) -> list[str]:
    """As the mill spells them."""
    mixes = (mill.rows.piles, *mill.previous.values())
    return list(dict.fromkeys(pile.origin for bales in mixes for pile in bales))


@uncollected()
def reclassed(rows: Sequence[ListRow], mill: Mill, scheme: Scheme | None = None) -> list[ListRow]:
    """By the mill's classes, or by `scheme`. Only the piles change; unlisted bales keep theirs, and take its new midpoint."""
    scheme, findings = scheme or mill.scheme, Findings(scales=mill.rows.scales, in_mm=True)
    names = Names(scheme, findings)
    for origin in origins_of(mill):
        names.origin(origin)
    # Each is given a count, as a lot's row beside it would otherwise leave it with an empty one.
    records = [row.cells() | {"bales": row.bales} for row in rows if not row.unlisted]
    classed = build_bale_lists(parse_records("bale_list", records, findings).rows, 1, names)
    findings.stop_if_errors()
    listed = iter(classed.get(1, ()))

    def again(row: ListRow) -> ListRow:
        if row.unlisted and row.pile:
            return replace(row, readings=unlisted(row.pile, row.bales, scheme).readings)
        new = replace(next(listed), count=row.count, entry=row.entry, spreads=row.spreads)
        return (
            replace(new, held_out=WAITING)
            if (row.held_out, new.held_out) == (WAITING, NO_MICRONAIRE)
            else new
        )

    return list(map(again, rows))


def with_scheme(mill: Mill, scheme: Scheme) -> Mill:
    if scheme == mill.scheme:
        return mill
    return replace(
        mill,
        scheme=scheme,
        rows=entered((), reclassed(mill.rows, mill, scheme)),
        deliveries={n: BaleList(reclassed(rows, mill, scheme)) for n, rows in mill.deliveries.items()},
    )

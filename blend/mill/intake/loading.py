"""The command that sets a mill up from files, or replaces the tables that they hold."""

from __future__ import annotations

from dataclasses import replace

from blend.domain.bale_list import BaleList
from blend.mill.commands.counting import counted
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.moving import received_already
from blend.mill.commands.setting_up import packed_history
from blend.mill.commands.shelves import settled
from blend.mill.intake.uploads import Upload
from blend.mill.reclassing import with_scheme
from blend.mill.state import Mill


def load(desk: Desk, upload: Upload) -> Mill:
    """A stock among the files is a count. A mill that has releases keeps its numbering."""
    mill, case = desk.mill, upload.case
    if upload.is_history and not upload.has_stock:
        return keep_history(desk, upload)
    first = case.applications[0]
    count = counted(desk, upload.rows, upload.states_blocks) if upload.has_stock else None
    if count and not mill.rows:  # every bale is the file's, and in its classes already
        mill = replace(count.applied(mill), rows=BaleList())
        mill = replace(with_scheme(mill, first.scheme), rows=count.rows)
    else:
        mill = with_scheme(count.applied(mill) if count else mill, first.scheme)
    changed = replace(
        _with_tables(mill, upload),
        number=mill.number if desk.ledger.summaries() else first.number,
        history=packed_history(case) if upload.is_history else mill.history,
    )
    if upload.is_whole or "deliveries" in upload.tables:
        changed = _awaiting_only_new(desk, changed)
    if count:
        return count.save(desk, changed, Command.LOAD, upload.source)
    return desk.save(settled(desk.ledger, changed), Command.LOAD, upload.source)


def _with_tables(mill: Mill, upload: Upload) -> Mill:
    """A plan's workbook says nothing of what is expected later, so that stays."""
    first, new = upload.case.applications[0], replace(mill, dates={}).with_tables_of(upload.case)

    def replaces(table: str) -> bool:
        return table in upload.tables or (upload.is_whole and not upload.is_plan)

    if "deliveries" in upload.tables and first.bale_list and not upload.has_stock:
        # The reader puts what is due now into the stock. In a mill it waits to be received.
        new = replace(new, deliveries={first.number: first.bale_list, **new.deliveries})
    if not (replaces("demand") or upload.is_history):
        new = replace(new, demand=mill.demand, dates=mill.dates)
    elif upload.is_plan or not (upload.is_whole or _numbers_its_demand(upload)):
        new = replace(
            new,
            demand={**mill.demand, first.number: first.orders, **new.demand},
            dates={**mill.dates, **new.dates},
        )
    return replace(
        new,
        last_orders=first.orders if upload.is_whole else mill.last_orders,
        deliveries=new.deliveries if replaces("deliveries") else mill.deliveries,
        arrivals=new.arrivals if replaces("arrivals") else mill.arrivals,
        arrival_prices={**mill.arrival_prices, **new.arrival_prices},
    )


def _numbers_its_demand(upload: Upload) -> bool:
    demand = upload.tables.get("demand")
    return not demand or any(row["application"] is not None for row in demand.rows)


def _awaiting_only_new(desk: Desk, mill: Mill) -> Mill:
    """A table of deliveries that is loaded again still lists those that have come since."""
    awaited = [row for rows in mill.deliveries.values() for row in rows]
    come = {row.key for row in received_already(replace(desk, mill=mill), awaited)}
    deliveries = {
        number: rest
        for number, rows in mill.deliveries.items()
        if (rest := BaleList(row for row in rows if row.key not in come))
    }
    return replace(mill, deliveries=deliveries)


def keep_history(desk: Desk, upload: Upload) -> Mill:
    """Keeps a past season for Compare, and changes nothing else."""
    return desk.save(replace(desk.mill, history=packed_history(upload.case)), Command.LOAD, upload.source)

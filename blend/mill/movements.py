"""What must have happened to the stock since the last record, and whether that is believable."""

from __future__ import annotations

from blend.domain.case import Application
from blend.domain.classes import Pile, added
from blend.i18n import Text, n_bales
from blend.mill.record import Record

# As parts of the stock that was left. The ledger sees every plant, so little should leave unrecorded.
MOST_LEAVING, MOST_ARRIVING = 0.1, 0.5


def implied(last: Record, today: Application) -> dict[Pile, int]:
    """Returns the bales that must have come or gone since the last record. Blocking a pile moves none."""
    left = last.next_application
    before, now = added(left.stock, left.blocked), added(today.stock, today.blocked)
    return {pile: moved for pile in {**before, **now} if (moved := now.get(pile, 0) - before.get(pile, 0))}


def in_and_out(moved: dict[Pile, int]) -> tuple[int, int]:
    came = sum(bales for bales in moved.values() if bales > 0)
    went = -sum(bales for bales in moved.values() if bales < 0)
    return came, went


def query(last: Record, today: Application) -> Text | None:
    if today.stock == last.application.stock:
        return Text(
            "This stock is exactly the one that application {number:d} opened with. Is it the old report?",
            number=last.number,
        )
    (came, went), held = in_and_out(implied(last, today)), sum(last.next_application.stock.values())
    if went > MOST_LEAVING * held:
        return Text(
            "{count} left the stock in no recorded mix. Is an application missing, or part of the report?",
            count=n_bales(went),
        )
    if came > MOST_ARRIVING * held:
        return Text(
            "{count} arrived, against {held} left in stock. Is anything counted twice?",
            count=n_bales(came),
            held=held,
        )
    return None

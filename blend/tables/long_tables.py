"""The tables with a row for each bale are set aside while the short ones change, and then put back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case


def lists_of(case: Case) -> list[BaleList]:
    return [*(application.bale_list for application in case.applications), *case.deliveries.values()]


def without_lists(case: Case) -> Case:
    """Piles alone: the bales issued stand as consumption."""
    applications = tuple(
        replace(a, bale_list=BaleList(), consumed=a.consumed and replace(a.consumed, laydowns={}))
        for a in case.applications
    )
    return replace(case, applications=applications, deliveries={})


def with_lists(new: Case, old: Case, now_called: Callable[[str], str | None]) -> Case:
    """`now_called` gives a blend's name in the new case, or None if it is gone."""
    earlier = {application.number: application for application in old.applications}
    if len(new.applications) == len(earlier) == 1:  # its number may have changed
        earlier = {new.applications[0].number: old.applications[0]}

    def restored(application: Application) -> Application:
        if (was := earlier.get(application.number)) is None:
            return application
        consumed = application.consumed
        if consumed and was.consumed:
            laydowns = {
                name: laid
                for blend, laid in was.consumed.laydowns.items()
                if (name := now_called(blend))
                and consumed.by_blend.get(name) == was.consumed.by_blend.get(blend)
            }
            consumed = replace(consumed, laydowns=laydowns)
        return replace(application, bale_list=was.bale_list, open_lots=was.open_lots, consumed=consumed)

    delivered = {pile for rows in old.deliveries.values() for pile in rows.piles}
    prices = {pile: price for pile, price in old.arrival_prices.items() if pile in delivered}
    return replace(
        new,
        applications=tuple(map(restored, new.applications)),
        deliveries=old.deliveries,
        arrival_prices=prices | dict(new.arrival_prices),
    )

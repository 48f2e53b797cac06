"""The sheet for the floor: a page for each blend, which reads in black and white."""

from __future__ import annotations

import datetime
from typing import Any

from blend.domain.explain import explain, verdict
from blend.domain.plan import Plan
from blend.i18n import _, n_bales, n_mixes
from blend.planning.picking import Laydown, laydowns
from blend.reports import floor_listings
from blend.reports.documents import document
from blend.reports.listing import Listing

PLACES_ACROSS = 12


def _lines(plan: Plan, laydown: Laydown, rows: int) -> list[list[list[dict[str, Any]]]]:
    """Cuts the laydown into lengths that fit the page, each with its one or two rows."""
    cells = [
        {
            "place": floor_listings.place_name(index, rows),
            "code": pile.code if pile else _("REC"),
            "origin": pile.origin if pile else "",
            "kind": "recovered"
            if pile is None
            else "exception"
            if plan.application.scheme.is_exception(pile)
            else "",
        }
        for index, pile in enumerate(laydown.places)
    ]
    length = PLACES_ACROSS * rows
    return [
        [cells[start : start + length][row::rows] for row in range(rows)]
        for start in range(0, len(cells), length)
    ]


def _bales_by_mix(laydown: Laydown, rows: int) -> list[Listing]:
    named = floor_listings.bales_listing([laydown], rows)
    by_mix: dict[int, list[list[Any]]] = {}
    for number, row in zip(named.values(_("Mix")), named.rows, strict=True):
        by_mix.setdefault(number, []).append(row)
    return [
        Listing(
            _("{blend}, mix {number:d}", blend=laydown.blend.name, number=number), named.headings, bales
        ).without(_("Blend"), _("Mix"))
        for number, bales in by_mix.items()
    ]


def _sheet(plan: Plan, laydown: Laydown, rows: int) -> dict[str, Any]:
    blend = laydown.blend
    evenness = ""
    if laydown.worst_stretch is not None and not laydown.mixes:  # else each mix has its own figure
        evenness = _(
            "Any six bales in a row are within {worst:.2f} of the mix's mean micronaire.",
            worst=laydown.worst_stretch,
        )
    return {
        "heading": " · ".join(filter(None, [blend.plant, blend.name])),
        "order": _(
            "{mixes} of {bales}",
            mixes=n_mixes(plan.application.orders[blend.name]),
            bales=n_bales(len(laydown.places)),
        ),
        "breaches": [explain(plan, breach).what for breach in plan.audit.mixes[blend.name].breaches],
        "pick": floor_listings.pick_listing(plan, [laydown]).without(_("Plant"), _("Blend"), _("Mixes")),
        "lines": _lines(plan, laydown, rows),
        "evenness": evenness,
        "balance": floor_listings.balance_listing([laydown]).without(_("Blend")),
        "named": _bales_by_mix(laydown, rows),
    }


def printout(plan: Plan, rows: int = 2) -> bytes:
    application = plan.application
    return document(
        "floor.html",
        _("Application {number:d}", number=application.number),
        made=_("Made on {today}", today=datetime.date.today()),
        verdict=verdict(plan),
        order_title=_("Laydown order"),
        key=_(
            "Each box is a bale: its place, code and origin. A thick border marks an exception bale, a dashed one recovered fibre."
        ),
        sheets=[_sheet(plan, laydown, rows) for laydown in laydowns(plan)],
    )

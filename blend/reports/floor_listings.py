"""The warehouse's tables: what to fetch, and where to lay it."""

from __future__ import annotations

from collections.abc import Sequence

from blend.domain.classes import Pile
from blend.domain.plan import Plan
from blend.i18n import _
from blend.planning.laydown import worst_stretch
from blend.planning.picking import Laydown, mean_and_cv
from blend.reports.listing import Heading, Listing


def place_name(index: int, rows: int) -> str:
    """Two rows are laid in turn, A1 B1 A2 B2, so that the opener meets neighbours together."""
    return str(index + 1) if rows == 1 else f"{'AB'[index % 2]}{index // 2 + 1}"


def code_of(pile: Pile | None) -> str:
    return pile.code if pile else _("Recovered")


def pick_listing(plan: Plan, laid: Sequence[Laydown]) -> Listing:
    """Lists the piles in the order of their locations, for one walk through the warehouse."""
    locations, rows = plan.application.locations, []
    for laydown in laid:
        blend, mixes = laydown.blend, plan.application.orders[laydown.blend.name]
        picks = [
            (locations.get(pile, ""), pile.code, pile.origin, bales)
            for pile, bales in plan.mixes[blend.name].items()
        ]
        picks.sort(key=lambda row: row[0])
        picks += [("", code_of(None), "", blend.recovered_bales)] if blend.recovered_bales else []
        rows += [[blend.plant, blend.name, *row, mixes, row[-1] * mixes] for row in picks]
    columns = [
        _("Plant"),
        _("Blend"),
        _("Location"),
        _("Code"),
        _("Origin"),
        _("Bales per mix"),
        _("Mixes"),
        _("Bales in all"),
    ]
    return Listing(_("Pick list"), columns, rows)


def order_listing(laid: Sequence[Laydown], rows: int) -> Listing:
    listed = [
        [laydown.blend.name, place_name(index, rows), code_of(pile), pile.origin if pile else ""]
        for laydown in laid
        for index, pile in enumerate(laydown.places)
    ]
    return Listing(_("Laydown order"), [_("Blend"), _("Place"), _("Code"), _("Origin")], listed)


def evenness_listing(laid: Sequence[Laydown]) -> Listing:
    rows = [[laydown.blend.name, laydown.worst_stretch, laydown.random_worst_stretch] for laydown in laid]
    title = _("The worst six-bale stretch: its mean micronaire's distance from the mix's")
    return Listing(
        title,
        [_("Blend"), Heading(_("This order"), decimals=3), Heading(_("A random order (median)"), decimals=3)],
        rows,
    )


def balance_listing(laid: Sequence[Laydown]) -> Listing:
    rows = [
        [laydown.blend.name, number, *mean_and_cv(mix), worst_stretch([bale.micronaire for bale in mix])]
        for laydown in laid
        for number, mix in enumerate(laydown.mixes, 1)
    ]
    columns: list[Heading | str] = [
        _("Blend"),
        _("Mix"),
        Heading(_("Mean micronaire"), decimals=3),
        Heading(_("CV (%)"), decimals=1),
        Heading(_("Worst six-bale stretch"), decimals=3),
    ]
    return Listing(_("Each mix, by its bales' own readings"), columns, rows)


def bales_listing(laid: Sequence[Laydown], rows: int) -> Listing:
    listed: list[list[object]] = []
    for laydown in laid:
        places = [place_name(index, rows) for index, pile in enumerate(laydown.places) if pile]
        for number, mix in enumerate(laydown.mixes, 1):
            for place, bale in zip(places, mix, strict=True):
                listed_as = bale.row.readings if bale.row else {"bale": _("any of this pile")}
                listed.append(
                    [
                        laydown.blend.name,
                        number,
                        place,
                        bale.pile.code,
                        bale.pile.origin,
                        *(listed_as.get(name) for name in ("location", "lot", "bale", "micronaire")),
                    ]
                )
    columns: list[Heading | str] = [
        _("Blend"),
        _("Mix"),
        _("Place"),
        _("Code"),
        _("Origin"),
        _("Location"),
        _("Lot"),
        _("Bale"),
        Heading(_("Micronaire"), decimals=2),
    ]
    return Listing(_("Bales by name"), columns, listed)

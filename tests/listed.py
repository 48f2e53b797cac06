"""Tiny cases with a bale list, built without any table."""

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend
from blend.domain.classes import DEFAULT_SCHEME, Pile
from blend.domain.classing import Classer
from blend.domain.list_row import ListRow
from blend.domain.readings import Target

CLASSER = Classer(DEFAULT_SCHEME)


def row(micronaire, origin="1", **readings):
    pile = Pile("E", "0", "5", CLASSER.micronaire(micronaire).name, origin)
    given = {column: value for column, value in readings.items() if value is not None}
    return ListRow.from_cells({"micronaire": micronaire, **given}, pile)


def numbered(micronaires, first=1, **columns):
    """Bales B1, B2, ... A column is a list with a value for each, or one value for all."""
    return [
        row(
            micronaire,
            bale=f"B{first + index}",
            **{name: given[index] if isinstance(given, list) else given for name, given in columns.items()},
        )
        for index, micronaire in enumerate(micronaires)
    ]


def blend(name="Rosa", size=2, max_lot_pct=None, limits=None, mean_ranges=None, **targets):
    """Each target is a dict of Target's fields."""
    targets = {reading: Target(**fields) for reading, fields in targets.items()}
    return Blend(name, size, mean_ranges or {}, limits or {}, targets=targets, max_lot_pct=max_lot_pct)


def listed(rows, *blends, mixes=1, before=None, **more):
    """`before` is the means of Rosa's last mix."""
    bale_list, by_name = BaleList(rows), {each.name: each for each in blends or [blend()]}
    fields = {
        "number": 1,
        "stock": bale_list.free.piles,
        "orders": dict.fromkeys(by_name, mixes),
        "previous_means": {"Rosa": before} if before else {},
    }
    return Application(blends=by_name, bale_list=bale_list, **fields | more)


def names(plan, name="Rosa"):
    """The bales' numbers in each of a blend's mixes."""
    return [{bale.bale for bale in mix} for mix in plan.laydowns[name]]


def broken(plan):
    return [(breach.blend, breach.rule.name, breach.characteristic) for breach in plan.audit.breaches]

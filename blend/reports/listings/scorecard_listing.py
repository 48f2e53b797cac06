"""The scorecard as a table."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from blend.domain.tally import Tally
from blend.i18n import Text, _
from blend.reports.listings.listing import Heading, Listing
from blend.studies.scorecard import COST, leading_rows, rows_for

NOTES = Text(
    "Lower is better in every row. Drift is how far the choice of bales pulls the stock from its composition. A lower cost is no saving: the dearer cotton stays in stock."
)


def scorecard_listing(
    sides: Mapping[str, Tally], currency: str = "", brief: bool = False, unjudged: Collection[str] = ()
) -> Listing:
    """Each side after the first is judged against the first, unless it is `unjudged`.

    In `brief`, one row for each subject.
    """
    rival, *others = sides.values()
    rows = list(leading_rows(rival, others[0]).values()) if brief else rows_for([rival, *others])

    def cell(shown: str, verdict: object) -> str:
        return f"{shown} · {verdict}" if verdict else shown

    listed: list[list[object]] = [
        [
            Heading(str(row.title), is_money=row is COST).in_currency(currency),
            row.shown(rival),
            *(
                cell(row.shown(side), "" if name in unjudged else row.verdict(side, rival))
                for name, side in list(sides.items())[1:]
            ),
        ]
        for row in rows
    ]
    return Listing(_("Scorecard"), [_("Score"), *sides], listed)

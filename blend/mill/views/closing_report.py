"""A parallel run's closing report. Its first page stands alone, and is for a director to sign."""

from __future__ import annotations

import datetime
from collections.abc import Sequence

from blend.i18n import Text, _, shown
from blend.mill.parallel import scoreboard
from blend.mill.parallel.decision import Decision
from blend.mill.parallel.scoreboard import Pair
from blend.mill.state import Mill
from blend.mill.summary import WHOLE_MILL
from blend.mill.views import listings
from blend.mill.views.stamps import stamp_for
from blend.reports.listings.scorecard_listing import NOTES, scorecard_listing
from blend.reports.papers.documents import document
from blend.studies import scorecard
from blend.studies.same_lots import DESCRIPTION

INTERVALS = Text(
    "The interval treats applications as independent. Neighbouring days are alike, so read it as a little too narrow."
)
SAME_DAY = Text(
    "Each day the model started afresh from the last mixes released, so this does not show what it would do to the stock over time."
)
SIMULATED = Text("This parallel run is simulated, on synthetic cotton. {rule}", rule=DESCRIPTION)


def outdated_note(pairs: Sequence[Pair]) -> str:
    if not (numbers := [pair.summary.number for pair in pairs if pair.summary.outdated]):
        return ""
    return _(
        "These applications were planned and scored on previous mixes that were corrected afterwards, so their mix change, steps and breaches may be off: {numbers:d}.",
        numbers=numbers,
    )


def closing_report(mill: Mill, decision: Decision, simulated: bool = False) -> bytes:
    pairs, sides = decision.pairs, listings.sides_named(*decision.sides, simulated)
    summaries, today = [pair.summary for pair in pairs], datetime.date.today()
    first, last = (each.date or each.time.date() for each in (summaries[0], summaries[-1]))
    model = {summary.number: summary.model_scores for summary in summaries}
    return document(
        "closing.html",
        _("Parallel run: closing report"),
        subtitle=f"{stamp_for(mill, today).mill} · {_('{first} to {last}', first=first, last=last)} · {_('Made on {today}', today=today)}",
        warning=SIMULATED if simulated else "",
        verdict=decision.verdict,
        summary=[scorecard.headline(*decision.sides), decision.largest_change, decision.warehouse_work],
        introduction=_(
            "A mix is a row of cotton bales that is spun together; an application is one day's mixes. Each day, the quality team and the planning program (the model) both chose the mixes from the same stock, and one audit scored both. A sudden change from one mix to the next can show as stripes in dyed cloth."
        ),
        findings=listings.findings_listing(decision),
        origin=decision.origin,
        brief=scorecard_listing(sides, mill.currency, brief=True),
        follows=(_("What follows"), decision.what_follows),
        notes=[
            SAME_DAY,
            NOTES,
            _(
                "No cloth was measured, so fewer stripes are not proven. Of the mixes released, {share} were the model's.",
                share=shown(scoreboard.released_pct(pairs), 0, "%"),
            ),
            outdated_note(pairs),
        ],
        signatures=[_("Decision"), _("Director"), _("Date")],
        details=_("In detail"),
        listings=[
            scorecard_listing(sides, mill.currency),
            listings.differences_listing(pairs),
            *(
                listings.groups_listing(by, scoreboard.grouped(summaries, model, WHOLE_MILL, by))
                for by in ("blend", "week")
            ),
        ],
        intervals=INTERVALS,
    )

"""The model's own track: what it would have done had all its plans been released.

It is planned like each day's plan, under that day's settings, targets and warehouse, on the stock that it left itself.
"""

from __future__ import annotations

from collections.abc import Sequence

from blend.domain.case import Application
from blend.domain.plan import Plan
from blend.i18n import Text
from blend.mill.record import Record
from blend.mill.summary import Scores, scores_of
from blend.planning.methods import plan_application
from blend.planning.progress import Progress, part, silent
from blend.studies.replay import roll


def own_scores(records: Sequence[Record], progress: Progress = silent) -> dict[int, Scores]:
    """What the mill took without a team's mixes counts as a movement of the stock."""
    scored = [record for record in records if record.application.consumed]

    def planner(application: Application, index: int) -> Plan:
        doing = Text("Planning application {number:d}", number=application.number)
        return plan_application(
            application, scored[index].model.settings, part(progress, index, len(scored), doing)
        )

    plans = roll([record.as_history for record in scored], planner, restart=False)
    return {
        p.application.number: scores_of(p.application, p.audit, p.consumption, p.settings)
        for p in plans
        if p.mixes
    }

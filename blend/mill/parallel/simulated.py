"""A parallel run against the simulated team, to show on a sample what a real one looks like."""

from __future__ import annotations

from dataclasses import replace

from blend.domain.case import Application
from blend.domain.settings import Settings
from blend.mill.record import Record
from blend.mill.summary import Summary, summary_of
from blend.planning.progress import Progress
from blend.studies.replay import model_plans


def simulated_run(season: tuple[Application, ...], settings: Settings, progress: Progress) -> list[Summary]:
    """Each day the model plans on the stock and the last mixes that the team left."""
    plans = model_plans(season, settings, True, progress)
    return [
        summary_of(Record(day, replace(plan, notices=())))
        for day, plan in zip(season, plans, strict=True)
        if plan.mixes
    ]

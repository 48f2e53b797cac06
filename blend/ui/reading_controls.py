"""The controls that a bale list brings: each reading's step."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from blend.domain.case import Application
from blend.domain.readings import reading_called
from blend.domain.settings import Settings
from blend.domain.targets import targets_in_force, watched_readings
from blend.i18n import _, number
from blend.studies.suggestions import step_choices
from blend.ui.state import Workspace
from blend.ui.widgets import bound

AS_BLENDS = -1.0  # the slider's place for leaving each blend its own step


def blends_steps(application: Application, settings: Settings) -> dict[str, set[float | None]]:
    """By reading, the steps that the blends have of their own."""
    unadjusted = replace(settings, step_by_reading={})
    targets = [targets_in_force(application, unadjusted, blend) for blend in application.blends.values()]
    return {
        reading: {each[reading].max_step if reading in each else None for each in targets}
        for reading in watched_readings(application)
    }


def step_slider(workspace: Workspace, reading: str, of_blends: set[float | None]) -> None:
    application, settings = workspace.application, workspace.settings

    def store(step: float) -> None:
        others = {name: kept for name, kept in settings.step_by_reading.items() if name != reading}
        workspace.adjust(step_by_reading=others if step == AS_BLENDS else others | {reading: step})

    given = sorted(step for step in of_blends if step is not None)
    chosen = settings.step_by_reading.get(reading, AS_BLENDS)
    chosen = AS_BLENDS if of_blends == {chosen} else chosen
    choices = {*step_choices(application, reading)} - (of_blends if len(of_blends) == 1 else set())
    place = given[0] if given else float("inf")
    options = sorted({*choices, chosen, AS_BLENDS}, key=lambda step: place if step == AS_BLENDS else step)
    in_force = _("each blend's own") if len(of_blends) > 1 else number(given[0]) if given else _("no limit")
    labels = {step: number(step) for step in options} | {AS_BLENDS: in_force}
    bound(
        st.select_slider,
        str(reading_called(reading).title),
        f"step-{reading}-{hash((*options, in_force))}",
        chosen,
        store,
        options=options,
        format_func=labels.get,
        help=_(
            "How far a mix's mean may move from the mix before. Moving this replaces every blend's own step."
        ),
    )

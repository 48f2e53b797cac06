"""The controls that a bale list brings: each reading's step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from blend.domain.case import Application
from blend.domain.readings import reading_called
from blend.domain.settings import SETTING_NAMES, Settings
from blend.domain.targets import targets_in_force, watched_readings
from blend.i18n import _, number
from blend.studies.suggestions import step_choices
from blend.ui.widgets import bound

AS_BLENDS = -1.0  # the slider's place for leaving each blend its own step
Adjust = Callable[..., None]  # takes the settings to change, by name


def step_sliders(application: Application, settings: Settings, adjust: Adjust) -> None:
    unadjusted = replace(settings, step_by_reading={})
    targets = [targets_in_force(application, unadjusted, blend) for blend in application.blends.values()]
    steps = {
        reading: {each[reading].max_step if reading in each else None for each in targets}
        for reading in watched_readings(application)
    }
    stepless = [reading for reading in steps if steps[reading] <= {None}]
    if steps:
        with st.expander(str(SETTING_NAMES["step_by_reading"]), expanded=True):
            for reading in steps:
                if reading not in stepless:
                    _slider(application, settings, adjust, reading, steps[reading])
    if stepless:
        with st.expander(_("Steps of the other readings")):
            for reading in stepless:
                _slider(application, settings, adjust, reading, set())
    if settings.step_by_reading:
        st.button(
            _("Use the blends' own steps"),
            icon=":material/undo:",
            on_click=lambda: adjust(step_by_reading={}),
            help=_("Go back to the steps in the table of targets."),
        )


def _slider(
    application: Application, settings: Settings, adjust: Adjust, reading: str, of_blends: set[float | None]
) -> None:
    def store(step: float) -> None:
        others = {name: kept for name, kept in settings.step_by_reading.items() if name != reading}
        adjust(step_by_reading=others if step == AS_BLENDS else others | {reading: step})

    given = sorted(step for step in of_blends if step is not None)
    chosen = settings.step_by_reading.get(reading, AS_BLENDS)
    choices = {*step_choices(application, reading)} - (of_blends if len(of_blends) == 1 else set())
    place = given[0] if given else float("inf")
    options = sorted({*choices, chosen, AS_BLENDS}, key=lambda step: place if step == AS_BLENDS else step)
    in_force = " / ".join([*map(number, given), *([_("none")] if None in of_blends or not given else [])])
    labels = {step: number(step) for step in options} | {AS_BLENDS: _("{step} (by blend)", step=in_force)}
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

"""The sliders and choices that steer a plan."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from blend.domain.classes import CHARACTERISTIC_NAMES, by_class
from blend.domain.settings import CHOICES, RANGES, SETTING_NAMES, USUAL_STEP, Settings
from blend.i18n import Text, _
from blend.ui.reading_controls import blends_steps, step_slider
from blend.ui.state import Workspace
from blend.ui.widgets import bound, subtitle

STEP_SLIDER_END = 30.0
MOST_OPEN = 6  # sliders
_HELP = {
    "max_step": Text(
        "How far any class's share may move from the blend's previous mix. Smaller is safer against stripes; larger lets the mixes follow the stock."
    ),
    "steadiness": Text(
        "How strongly a mix holds on to the previous one, within the step. At 0 it follows the stock freely."
    ),
    "lookahead": Text(
        "Choose today's mixes so that the next application stays possible, under the demand and arrivals expected on the Outlook page."
    ),
    "fewer_stops": Text(
        "Toward 1, the driver visits fewer lots and fewer stand open. Toward 0, more lots are used to keep the means steadier."
    ),
    "reach": Text("How many bales of one lot the driver may have to move aside in one application."),
    "cost_weight": Text("How strongly the dearer cotton is kept in stock. At 0, prices play no part."),
    "method": Text(
        "Best keeps the rules and is quick. Round is the published method, which may break them. Exact goes on from Best to prove the optimum, up to the time limit."
    ),
    "drift": Text(
        "Whether each class should keep its share within each origin, or only in the stock as a whole."
    ),
    "solver": Text("The program that does the arithmetic. If CBC fails, HiGHS takes over."),
    "time_limit": Text("How long the integer solver may search."),
}


def settings_sidebar(workspace: Workspace) -> None:
    """The sliders that act on this mill are open, as far as there is room. A correction keeps its settings."""
    if workspace.day.record:
        return
    settings, application = workspace.settings, workspace.application
    usual = Settings(plan_by=settings.plan_by, pick_by=settings.pick_by, reach=settings.reach)
    steps = blends_steps(application, settings)
    stepped = [reading for reading, of_blends in steps.items() if of_blends - {None}][: MOST_OPEN - 1]
    weighed = [k for k in CHARACTERISTIC_NAMES if len(by_class(application.stock, k)) > 1]
    with st.sidebar:
        if settings.by_lot:
            _slider(workspace, "fewer_stops", 1.0, 0.1)
        else:
            _slider(workspace, "max_step", STEP_SLIDER_END, 0.5)
        with st.expander(str(SETTING_NAMES["step_by_reading"]), expanded=True) if stepped else st.container():
            for reading in stepped:
                step_slider(workspace, reading, steps[reading])
        with st.expander(_("Weights"), expanded=1 + len(stepped) + len(weighed) <= MOST_OPEN):
            for characteristic in weighed:
                _weight(workspace, characteristic)
        with st.expander(_("More settings")):
            _more(workspace)
            for reading in (reading for reading in steps if reading not in stepped):
                step_slider(workspace, reading, steps[reading])
        with st.expander(_("Advanced")):
            _advanced(workspace)
        st.button(
            _("Reset the settings"),
            on_click=lambda: workspace.type(settings=usual),
            help=_("Go back to the default sliders and method."),
            disabled=settings == usual,
        )


def _weight(workspace: Workspace, characteristic: str) -> None:
    factor = float(workspace.settings.factors[characteristic])
    bound(
        st.slider,
        str(CHARACTERISTIC_NAMES[characteristic]),
        f"factor-{characteristic}",
        factor,
        partial(_set_entry, workspace, "factors", characteristic),
        min_value=0.0,
        max_value=max(1.0, factor),
        step=0.05,
        format="localized",
        help=_("How much it matters that the stock keeps its composition in this characteristic."),
    )


def _more(workspace: Workspace) -> None:
    settings = workspace.settings
    if workspace.application.prices:
        _slider(workspace, "cost_weight", 1.0, 0.05)
    if settings.pick_by == "front":
        _setting(workspace, st.number_input, "reach", min_value=0, max_value=RANGES["reach"][1])
    if not settings.by_lot:
        _slider(workspace, "steadiness", RANGES["steadiness"][1], 0.05)
        _setting(workspace, st.toggle, "lookahead")
    elif bound(
        st.toggle,
        str(SETTING_NAMES["class_step"]),
        "class_step",
        settings.general_step is not None,
        lambda on: workspace.adjust(class_step=on, max_step=USUAL_STEP),
        help=_(
            "One lot is often more than 5 points of a mix, so by lot this step holds only if you ask for it."
        ),
    ):
        _slider(workspace, "max_step", STEP_SLIDER_END, 0.5)


def _set(workspace: Workspace, name: str, value: object) -> None:
    workspace.adjust(**{name: value})


def _set_entry(workspace: Workspace, name: str, subject: str, value: float | None) -> None:
    entries = {**getattr(workspace.settings, name), subject: value}
    _set(workspace, name, {key: entry for key, entry in entries.items() if entry is not None})


def _setting(workspace: Workspace, widget: Callable[..., object], name: str, **options: object) -> None:
    value = getattr(workspace.settings, name)
    if name in CHOICES:
        shown = {choice: str(text) for choice, text in CHOICES[name].items()}
        options |= {"options": list(shown), "format_func": shown.get}
    value = float(value) if name in RANGES and name != "reach" else value
    bound(
        widget,
        str(SETTING_NAMES[name]),
        name,
        value,
        partial(_set, workspace, name),
        help=_HELP[name],
        **options,
    )


def _slider(workspace: Workspace, name: str, end: float, step: float) -> None:
    end = max(end, float(getattr(workspace.settings, name)))
    _setting(workspace, st.slider, name, min_value=0.0, max_value=end, step=step, format="localized")


def _steps(workspace: Workspace, name: str, subjects: Mapping[str, object], help: str) -> None:
    subtitle(str(SETTING_NAMES[name]))
    for subject, label in subjects.items():
        value = getattr(workspace.settings, name).get(subject)
        free = name == "step_by_characteristic" and subject == "origin"
        bound(
            partial(st.number_input, value=None),
            str(label),
            f"{name}-{subject}",
            None if value is None else float(value),
            partial(_set_entry, workspace, name, subject),
            min_value=0.0,
            max_value=100.0,
            step=0.5,
            format="%.1f",
            placeholder=_("free") if free else _("as the general step"),
            help=help,
        )


def _advanced(workspace: Workspace) -> None:
    for name in ("method", "drift", "solver"):
        _setting(workspace, st.selectbox, name)
    low, high = map(float, RANGES["time_limit"])
    _setting(workspace, st.number_input, "time_limit", min_value=low, max_value=high, step=5.0, format="%g")
    help = _("Replaces the general step. Origin is free unless it is given a step here.")
    _steps(workspace, "step_by_characteristic", CHARACTERISTIC_NAMES, help)
    help = _("Replaces the other steps for this blend, except origin's.")
    _steps(workspace, "step_by_blend", {name: name for name in workspace.application.blends}, help)

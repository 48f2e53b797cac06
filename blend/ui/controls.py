"""The sliders and choices that steer a plan."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.settings import CHOICES, RANGES, SETTING_NAMES, USUAL_STEP, Settings
from blend.i18n import _
from blend.tables.columns import MAX_MIXES
from blend.ui.reading_controls import step_sliders
from blend.ui.state import Workspace
from blend.ui.widgets import bound

STEP_SLIDER_END = 30.0


def settings_sidebar(workspace: Workspace) -> None:
    settings = workspace.settings
    usual = Settings(plan_by=settings.plan_by, pick_by=settings.pick_by, reach=settings.reach)
    with st.sidebar:
        if settings.by_lot:
            _by_lot(workspace)
        else:
            _by_pile(workspace)
        if workspace.application.prices:
            _slider(
                workspace,
                "cost_weight",
                1.0,
                0.05,
                _("How strongly the dearer cotton is kept in stock. At 0, prices play no part."),
            )
        with st.expander(_("Weights"), expanded=True):
            for characteristic, name in CHARACTERISTIC_NAMES.items():
                factor = float(settings.factors[characteristic])
                help = _("How much it matters that the stock keeps its composition in this characteristic.")
                bound(
                    st.slider,
                    str(name),
                    f"factor-{characteristic}",
                    factor,
                    partial(_set_entry, workspace, "factors", characteristic),
                    min_value=0.0,
                    max_value=max(1.0, factor),
                    step=0.05,
                    format="localized",
                    help=help,
                )
        with st.expander(str(SETTING_NAMES["step_by_characteristic"])):
            _steps(
                workspace,
                "step_by_characteristic",
                CHARACTERISTIC_NAMES,
                _("Replaces the general step. Origin is free unless it is given a step here."),
            )
        with st.expander(str(SETTING_NAMES["step_by_blend"])):
            blends = {name: name for name in workspace.application.blends}
            _steps(
                workspace,
                "step_by_blend",
                blends,
                _("Replaces the other steps for this blend, except origin's."),
            )
        with st.expander(_("Advanced")):
            _advanced(workspace)
        st.button(
            _("Reset the settings"),
            on_click=lambda: workspace.type(settings=usual),
            help=_("Go back to the default sliders and method."),
            disabled=settings == usual,
        )


def _class_step(workspace: Workspace) -> None:
    help = _(
        "How far any class's share may move from the blend's previous mix. Smaller is safer against stripes; larger lets the mixes follow the stock."
    )
    _slider(workspace, "max_step", STEP_SLIDER_END, 0.5, help)


def _by_pile(workspace: Workspace) -> None:
    _class_step(workspace)
    step_sliders(workspace.application, workspace.settings, workspace.adjust)
    help = _(
        "How strongly a mix holds on to the previous one, within the step. At 0 it follows the stock freely."
    )
    _slider(workspace, "steadiness", RANGES["steadiness"][1], 0.05, help)
    help = _(
        "Choose today's mixes so that the next application stays possible, under the demand and arrivals expected on the Outlook page."
    )
    _setting(workspace, st.toggle, "lookahead", help)


def _by_lot(workspace: Workspace) -> None:
    settings = workspace.settings
    help = _(
        "Toward 1, the driver visits fewer lots and fewer stand open. Toward 0, more lots are used to keep the means steadier."
    )
    _slider(workspace, "fewer_stops", 1.0, 0.1, help)
    step_sliders(workspace.application, settings, workspace.adjust)
    if bound(
        st.toggle,
        str(SETTING_NAMES["class_step"]),
        "class_step",
        settings.general_step is not None,
        lambda on: workspace.adjust(class_step=on, max_step=USUAL_STEP),
        help=_(
            "One lot is often more than 5 points of a mix, so by lot this step holds only if you ask for it."
        ),
    ):
        _class_step(workspace)
    if settings.pick_by == "front":
        help = _("How many bales of one lot the driver may have to move aside in one application.")
        _setting(workspace, st.number_input, "reach", help, min_value=0, max_value=RANGES["reach"][1])


def _set(workspace: Workspace, name: str, value: object) -> None:
    workspace.adjust(**{name: value})


def _set_entry(workspace: Workspace, name: str, subject: str, value: float | None) -> None:
    entries = {**getattr(workspace.settings, name), subject: value}
    _set(workspace, name, {key: entry for key, entry in entries.items() if entry is not None})


def _setting(
    workspace: Workspace, widget: Callable[..., object], name: str, help: str, **options: object
) -> None:
    value = getattr(workspace.settings, name)
    if name in CHOICES:
        shown = {choice: str(text) for choice, text in CHOICES[name].items()}
        options |= {"options": list(shown), "format_func": shown.get}
    value = float(value) if name in RANGES and name != "reach" else value
    bound(widget, str(SETTING_NAMES[name]), name, value, partial(_set, workspace, name), help=help, **options)


def _slider(workspace: Workspace, name: str, end: float, step: float, help: str) -> None:
    end = max(end, float(getattr(workspace.settings, name)))
    _setting(workspace, st.slider, name, help, min_value=0.0, max_value=end, step=step, format="localized")


def _steps(workspace: Workspace, name: str, subjects: Mapping[str, object], help: str) -> None:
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
    helps = {
        "method": _(
            "Best keeps the rules and is quick. Round is the published method, which may break them. Exact goes on from Best to prove the optimum, up to the time limit."
        ),
        "drift": _(
            "Whether each class should keep its share within each origin, or only in the stock as a whole."
        ),
        "solver": _("The program that does the arithmetic. If CBC fails, HiGHS takes over."),
    }
    for name, help in helps.items():
        _setting(workspace, st.selectbox, name, help)
    low, high = map(float, RANGES["time_limit"])
    help = _("How long the integer solver may search.")
    _setting(
        workspace, st.number_input, "time_limit", help, min_value=low, max_value=high, step=5.0, format="%g"
    )


def mix_count_input(key: str, blend: str, size: int, mix_count: int, store: partial[None]) -> None:
    help = _("Mixes ordered of this blend, of {size} bales each.", size=size)
    bound(
        st.number_input,
        blend,
        f"{key}-{blend}",
        mix_count,
        store,
        min_value=0,
        max_value=MAX_MIXES,
        step=1,
        width=128,
        help=help,
    )


def orders_row(workspace: Workspace) -> DeltaGenerator:
    application, row = workspace.application, st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        for name, blend in application.blends.items():
            mix_count_input(
                "order", name, blend.size, application.orders.get(name, 0), partial(workspace.order, name)
            )
    return row

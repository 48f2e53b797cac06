"""The sliders and choices that steer a plan."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.settings import CHOICES, RANGES, SETTING_NAMES, Settings
from blend.i18n import _
from blend.tables.columns import MAX_MIXES
from blend.ui.reading_controls import pick_by_choice, step_sliders
from blend.ui.state import Workspace
from blend.ui.widgets import bound

STEP_SLIDER_END = 30.0


def settings_sidebar(workspace: Workspace) -> None:
    settings = workspace.settings
    with st.sidebar:
        _slider(
            workspace,
            "max_step",
            STEP_SLIDER_END,
            0.5,
            _(
                "How far any class's share may move from the blend's previous mix. Smaller is safer against stripes; larger lets the mixes follow the stock."
            ),
        )
        step_sliders(workspace.application, settings, workspace.adjust)
        pick_by_choice(workspace.application, settings, workspace.adjust)
        _slider(
            workspace,
            "steadiness",
            RANGES["steadiness"][1],
            0.05,
            _(
                "How strongly a mix holds on to the previous one, within the step. At 0 it follows the stock freely."
            ),
        )
        help = _(
            "Choose today's mixes so that the next application stays possible, under the demand and arrivals expected on the Outlook page."
        )
        bound(
            st.toggle,
            str(SETTING_NAMES["lookahead"]),
            "lookahead",
            settings.lookahead,
            partial(_set, workspace, "lookahead"),
            help=help,
        )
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
            on_click=lambda: workspace.type(settings=Settings()),
            help=_("Go back to the default sliders and method."),
            disabled=settings == Settings(),
        )


def _set(workspace: Workspace, name: str, value: object) -> None:
    workspace.adjust(**{name: value})


def _set_entry(workspace: Workspace, name: str, subject: str, value: float | None) -> None:
    entries = {**getattr(workspace.settings, name), subject: value}
    _set(workspace, name, {key: entry for key, entry in entries.items() if entry is not None})


def _slider(workspace: Workspace, name: str, end: float, step: float, help: str) -> None:
    value = float(getattr(workspace.settings, name))
    bound(
        st.slider,
        str(SETTING_NAMES[name]),
        name,
        value,
        partial(_set, workspace, name),
        min_value=0.0,
        max_value=max(end, value),
        step=step,
        format="localized",
        help=help,
    )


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
        shown = {value: str(text) for value, text in CHOICES[name].items()}
        bound(
            st.selectbox,
            str(SETTING_NAMES[name]),
            name,
            getattr(workspace.settings, name),
            partial(_set, workspace, name),
            options=list(shown),
            format_func=shown.get,
            help=help,
        )
    low, high = RANGES["time_limit"]
    bound(
        st.number_input,
        str(SETTING_NAMES["time_limit"]),
        "time_limit",
        float(workspace.settings.time_limit),
        partial(_set, workspace, "time_limit"),
        min_value=float(low),
        max_value=float(high),
        step=5.0,
        format="%g",
        help=_("How long the integer solver may search."),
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

"""Asks how the cotton is stored and fetched."""

from __future__ import annotations

import streamlit as st

from blend.i18n import Text, _
from blend.mill.commands import setting_up, warehouse
from blend.mill.commands.desk import Command
from blend.mill.commands.warehouse import WAYS
from blend.ui.state import Workspace
from blend.ui.widgets import md, remembered


def offer(workspace: Workspace) -> None:
    """Until somebody answers, or says to leave things as they are."""
    if (
        warehouse.is_to_be_asked(workspace.mill)
        and not workspace.day.record
        and workspace.may(Command.WAREHOUSE)
    ):
        with st.container(border=True):
            question(workspace)


def question(workspace: Workspace) -> None:
    mill, is_new = workspace.mill, warehouse.is_to_be_asked(workspace.mill)
    now = warehouse.way_of(mill.settings)
    answer = remembered(
        st.radio,
        _("How is your cotton stored and fetched?"),
        "warehouse",
        warehouse.suggested_way(mill) if is_new else now,
        options=list(WAYS),
        format_func={name: md(way.title) for name, way in WAYS.items()}.get,
        captions=[md(way.consequence) for way in WAYS.values()],
        help=_(
            "By lot, a mix keeps to a few lots for as long as they last. You can change this on the Data page."
        ),
    )

    def save() -> None:
        if workspace.run(warehouse.set_warehouse, answer):
            workspace.done = Text("Saved.")

    def leave() -> None:
        workspace.run(setting_up.set_options, warehouse_known=True)

    caps = [
        f"{warehouse.suggested_cap(blend)} ({name})"
        for name, blend in mill.blends.items()
        if not blend.max_lots
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        may = workspace.may(Command.WAREHOUSE)
        st.button(
            _("Plan this way"),
            type="primary",
            on_click=save,
            disabled=not may or (answer == now and not is_new),
        )
        if is_new and may:
            st.button(
                _("Leave it as it is"),
                on_click=leave,
            )
        if caps and answer != "pile":
            st.caption(
                md(
                    _(
                        "The most lots in a mix will be: {caps}. You can change them with the blends.",
                        caps=caps,
                    )
                )
            )

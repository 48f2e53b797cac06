"""The demand that the outlook expects."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from blend.i18n import _, language
from blend.mill.commands import setting_up
from blend.mill.commands.desk import Command
from blend.studies.outlook import Prospect
from blend.tables.columns import MAX_MIXES
from blend.ui import shell
from blend.ui.state import Workspace
from blend.ui.widgets import Records, editor


def orders_grid(workspace: Workspace, prospect: Prospect) -> None:
    today = prospect.today
    blends, numbers = list(today.blends), range(today.number + 1, today.number + len(prospect.coming))

    def store(rows: Records) -> None:
        typed = {
            number: {name: int(row[str(index)]) for index, name in enumerate(blends) if row[str(index)]}
            for number, row in zip(numbers, rows, strict=True)
        }
        shown = dict(zip(numbers, prospect.coming[1:], strict=True))
        # The other rows go on following today's order.
        if changed := {number: orders for number, orders in typed.items() if orders != shown[number].orders}:
            with workspace.reporting():  # taken as seen, so that the grid stays as it is under the cursor
                workspace.day = replace(workspace.day, mill=setting_up.expect(workspace.desk, changed))

    st.caption(_("Today's order is repeated unless you type another."))
    editor(
        workspace.grid_key(f"expected-{len(numbers)}-{language()}"),
        [
            {"number": number} | {str(index): coming.orders.get(name, 0) for index, name in enumerate(blends)}
            for number, coming in zip(numbers, prospect.coming[1:], strict=True)
        ],
        {"number": st.column_config.NumberColumn(_("Application"), disabled=True)}
        | {
            str(index): st.column_config.NumberColumn(name, min_value=0, max_value=MAX_MIXES, step=1)
            for index, name in enumerate(blends)
        },
        store,
        {},
        disabled=not workspace.may(Command.EXPECT),
    )
    shell.link("data", _("Deliveries are announced with the stock"))

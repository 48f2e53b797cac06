"""Edit: change the data in the app, or set up a mill from nothing."""

from functools import partial

import streamlit as st

from blend.i18n import _
from blend.tables.case_format import TABLES
from blend.ui import controls, shell
from blend.ui.panels import grids, readings, upload
from blend.ui.panels.specification import helpers_tab
from blend.ui.widgets import open_tab

with shell.page() as workspace:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(_("Edit"), anchor=False)
        controls.choose_application(workspace)
        upload.save_scenario(workspace)
        grids.new_mill(workspace)

    tables = ("stock", "blends", "limits", "targets", "previous", "previous_means", "classes", "arrivals")
    for tab in open_tab(
        "edit-tab", {name: str(TABLES[name].title) for name in tables} | {"helpers": _("Helpers")}
    ):
        if tab == "helpers":
            helpers_tab(workspace)
        else:
            if tab == "targets":
                # Taking suggestions would overwrite the typing that waits to be mended.
                use = None if workspace.bad_edit else partial(grids.change_blends, workspace)
                readings.offer_targets(workspace.application, use)
            grids.grid(workspace, tab)

    grids.checks(workspace)
    with st.container(horizontal=True, vertical_alignment="center"):
        upload.undo(workspace)
        shell.link("plan", _("Plan with this data"))

"""Loading files, and saying what was understood."""

from __future__ import annotations

import streamlit as st

from blend.domain.errors import InputError
from blend.files.dataset import sample_dataset, sheets_of, with_upload
from blend.files.formats import EXTENSIONS
from blend.files.reading_listings import understood_listing
from blend.files.sheet import MAX_FILE_MB
from blend.files.workbooks import template_workbook
from blend.i18n import _
from blend.shipped import SAMPLE
from blend.ui import shell
from blend.ui.state import Workspace
from blend.ui.widgets import download, md, prose_table, show_problems, show_remarks


def uploader(workspace: Workspace) -> None:
    """Files that load leave the box. Files that do not stay in it, so that the missing one can be added."""
    files = st.file_uploader(
        _("One workbook, or the stock and the specification as separate files"),
        type=EXTENSIONS,
        accept_multiple_files=True,
        max_upload_size=MAX_FILE_MB,
        key=f"upload-{workspace.choices.get('uploads', 0)}",
        help=_("A stock and blends together start a new case. Anything less replaces only those tables."),
    )
    if not files:
        return
    try:
        with st.spinner(_("Reading the files…")):
            sheets = sheets_of([(file.name, file.getvalue()) for file in files])
            dataset = with_upload(workspace.dataset, workspace.application, sheets)
    except InputError as error:
        show_problems(error.problems, _("Nothing was loaded, and the current data is unchanged."))
        return
    workspace.use(dataset)
    workspace.choices["uploads"] = workspace.choices.get("uploads", 0) + 1
    st.rerun()


def buttons(workspace: Workspace) -> None:
    with st.container(horizontal=True):
        download(
            _("Template"),
            _("template.xlsx"),
            template_workbook,
            _("A workbook to fill in, with an example and help on every column."),
        )
        download(
            _("Sample workbook"), SAMPLE.name, SAMPLE.read_bytes, _("The sample mill, to open in Excel.")
        )
        if not workspace.dataset.is_sample:
            st.button(
                _("Use the sample mill"),
                on_click=workspace.use,
                args=(sample_dataset(),),
                help=_("Put your data aside and go back to the sample."),
            )
        if earlier := workspace.earlier:
            st.button(
                _("Back to the data before"),
                icon=":material/undo:",
                on_click=workspace.use,
                args=(earlier,),
                help=_("Undo the last upload or edit."),
            )


def understood(workspace: Workspace) -> None:
    dataset = workspace.dataset
    if dataset.understood:
        st.success(
            md(_("Loaded: {tables}.", tables=[found.table.title for found in dataset.understood])),
            icon=":material/check_circle:",
        )
        if borrowed := dataset.borrowed:
            st.warning(
                md(
                    _(
                        "These tables are still the sample mill's: {tables}. Upload yours to replace them.",
                        tables=borrowed,
                    )
                ),
                icon=":material/warning:",
            )
        shell.link("plan", _("Plan with this data"))
    if warnings := dataset.case.warnings:
        st.warning(_("Please check these points ({count}).", count=len(warnings)), icon=":material/warning:")
        show_remarks(warnings)
    if dataset.understood:
        with st.expander(_("What was understood"), expanded=True):
            prose_table(understood_listing(dataset.understood))

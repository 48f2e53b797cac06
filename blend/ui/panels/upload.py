"""Loading files, and saying what was understood."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from blend.domain.errors import InputError
from blend.i18n import _
from blend.reading.cases import sheets_at
from blend.reading.dataset import LEDGER, Upload, hvi_sample_dataset, sample_dataset, sheets_of, with_upload
from blend.reading.sheet import MAX_FILE_MB
from blend.reports.excel import workbook
from blend.reports.reading_listings import held_out_listing, understood_listing
from blend.reports.workbooks import case_workbook, template_workbook
from blend.shipped import SAMPLE, SYNTHETIC_EXTRAS
from blend.ui import routine, shell
from blend.ui.panels.matching import load, match_by_hand
from blend.ui.state import Workspace
from blend.ui.widgets import download, md, prose_table, show_problems, show_remarks, switch_tab, table


def uploader(workspace: Workspace, label: str, help: str, loaded: Callable[[], None] = lambda: None) -> None:
    """Draws the upload box. Files that fail to load stay in it, so that a missing one can be added."""
    key = f"upload-{workspace.resets['uploads']}"
    files = st.file_uploader(
        label, accept_multiple_files=True, max_upload_size=MAX_FILE_MB, key=key, help=help
    )
    if not files:
        return
    if workspace.uploaded_file_ids != (ids := [file.file_id for file in files]) or not workspace.upload:
        with st.spinner(_("Reading the files…")):
            upload = Upload(
                workspace.dataset,
                workspace.application,
                [],
                workspace.upload.hints if workspace.upload else {},
            )
            try:
                upload.sheets = sheets_of([(file.name, file.getvalue()) for file in files])
            except InputError as error:
                upload.problems = error.problems
            else:
                load(workspace, upload)
            workspace.upload, workspace.uploaded_file_ids = upload, ids
        if not upload.problems:
            loaded()
            st.rerun()
    show_problems(workspace.upload.problems, _("Nothing was loaded, and the current data is unchanged."))
    match_by_hand(
        workspace, workspace.upload, expanded=len(workspace.upload.problems) <= len(workspace.upload.sheets)
    )


def save_scenario(workspace: Workspace) -> None:
    scenario = workspace.scenario
    download(
        _("Save the scenario"),
        _("scenario.xlsx"),
        lambda: case_workbook(scenario),
        _("All the data and settings in one workbook. Upload it to carry on from here."),
    )


def use_sample(workspace: Workspace) -> None:
    if workspace.dataset is not sample_dataset():
        st.button(
            _("Use the sample mill"),
            on_click=workspace.use,
            args=(sample_dataset(),),
            help=_("Put your data aside and go back to the sample."),
        )


def use_hvi_sample(workspace: Workspace) -> None:
    help = _("A made-up mill with 4,000 measured bales, targets and deliveries. Your data is put aside.")
    if st.button(_("Try the HVI sample (synthetic)"), key="hvi-sample", help=help):
        if workspace.dataset is not hvi_sample_dataset():
            workspace.use(hvi_sample_dataset())
        switch_tab("plan-tab", "readings")
        shell.go("plan")


def offer_synthetic(workspace: Workspace) -> None:
    def use() -> None:
        sheets = sheets_at(SYNTHETIC_EXTRAS)
        dataset = with_upload(sample_dataset(), sample_dataset().case.application(), sheets)
        workspace.use(replace(dataset, understood=()))

    if workspace.dataset is sample_dataset():
        st.button(
            _("Try it with synthetic figures"),
            on_click=use,
            help=_("The sample's first application, with prices and a specification that we made up."),
        )


def undo(workspace: Workspace) -> None:
    if earlier := workspace.earlier:
        st.button(
            _("Back to the data before"),
            icon=":material/undo:",
            on_click=workspace.use,
            args=(earlier,),
            help=_("Undo the last upload or edit."),
        )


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
        save_scenario(workspace)
        use_sample(workspace)
        use_hvi_sample(workspace)
        if LEDGER not in workspace.dataset.sources.values() and routine.real_ledger().path.exists():
            st.button(
                _("Use the ledger's data"),
                on_click=routine.resume,
                args=(workspace, routine.real_ledger()),
                help=_("The stock, limits and mixes that the parallel run's last record left."),
            )
        undo(workspace)


def understood(workspace: Workspace) -> None:
    dataset = workspace.dataset
    if dataset.understood:
        st.success(
            md(_("Loaded: {tables}.", tables=[understood.table.title for understood in dataset.understood])),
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
    if (upload := workspace.upload) and upload.token == dataset.token:
        if upload.problems:
            show_problems(upload.problems, _("Nothing was loaded, and the current data is unchanged."))
        match_by_hand(workspace, upload, expanded=bool(upload.problems))
    if (held_out := held_out_listing(workspace.application)).rows:
        with st.expander(_("Bales held out ({count})", count=sum(row[2] for row in held_out.rows))):
            table(held_out)
            download(
                _("Download the list"),
                _("held-out.xlsx"),
                lambda: workbook({held_out.title: [held_out]}),
                _("The bales that could not be classed, each with the reason."),
            )

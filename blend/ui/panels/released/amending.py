"""Correcting a release, and voiding the last."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from blend.i18n import Text, _
from blend.mill.commands import releases
from blend.mill.commands.desk import Command
from blend.mill.record import Record
from blend.mill.summary import Summary
from blend.mill.views.release_listings import inputs_of, revisions_listing
from blend.reports.excel.workbooks import case_workbook
from blend.ui import shell
from blend.ui.panels.released.records import Release, open_application
from blend.ui.state import Workspace
from blend.ui.widgets import download, md, show_listing, subtitle


def amend_tab(workspace: Workspace, release: Release, summaries: Sequence[Summary]) -> None:
    if not release.latest.voided and workspace.may(Command.CORRECT):
        left, right = st.columns(2, border=True)
        with left:
            _correct(workspace, release.latest)
        with right:
            _void(workspace, release.latest, max(s.number for s in summaries if not s.voided))
    show_listing(revisions_listing(release.revisions))
    record = release.record
    download(
        _("Download its inputs"),
        _("application-{number:d}.xlsx", number=record.number),
        lambda: case_workbook(inputs_of(record)),
        _("The stock, limits and settings of that day. Upload the file to make the model's plan again."),
    )


def _correct(workspace: Workspace, record: Record) -> None:
    subtitle(_("Correct"))
    st.markdown(
        _(
            "For when the date, the note or a recipe was not as released. It opens on the Plan page, and only what you type there changes. A mix that was not laid is returned on the Mixes tab."
        )
    )
    if (begun := workspace.day.record) and begun.number != record.number:
        st.info(
            md(_("First finish or cancel your correction of application {number:d}.", number=begun.number))
        )
        shell.link("plan", _("Go to the correction"))
    elif not (record.plan or record.application.real_mixes):
        st.info(_("Its mixes are not known by blend, so it cannot be corrected."))
    elif st.button(md(_("Correct application {number:d}", number=record.number)), icon=":material/edit:"):
        releases.begin_correction(workspace.desk, record)
        shell.go("plan")


def _void(workspace: Workspace, record: Record, last: int) -> None:
    subtitle(_("Void"))
    if record.number != last:
        text = _(
            "Only the last release can be voided. Void application {last:d} first, or correct this one.",
            last=last,
        )
        st.markdown(md(text))
        return

    def void() -> None:
        if workspace.run(releases.void, record.number, st.session_state[f"void-reason-{record.token}"]):
            workspace.done = Text("Application {number:d} was voided.", number=record.number)
            open_application(record.number)

    text = _(
        "For a release that never went to the opener. Its bales go back to the stock, and {number:d} is the next application again. The record of it is kept.",
        number=record.number,
    )
    st.markdown(md(text))
    reason = st.text_input(
        _("Why is it voided?"), key=f"void-reason-{record.token}", help=_("Kept with the record.")
    )
    sure = st.checkbox(_("Its bales are still in the warehouse"), key=f"void-sure-{record.token}")
    st.button(
        md(_("Void application {number:d}", number=record.number)),
        icon=":material/block:",
        on_click=void,
        disabled=not (sure and reason.strip()),
        help=_("Needs the reason and the tick."),
    )

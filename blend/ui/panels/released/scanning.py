"""Checking a laydown on the floor: scan by scan, or from a collector's file."""

from __future__ import annotations

import streamlit as st

from blend.domain.errors import Remark
from blend.i18n import Text, _, n_mixes
from blend.mill.commands import checking
from blend.mill.commands.amending import Mix
from blend.mill.commands.checking import Scan
from blend.mill.intake.answers import findings_for
from blend.mill.intake.laid_file import read_laid
from blend.mill.record import Record
from blend.mill.views.trace_listings import mix_name, to_fetch_listing
from blend.reading.formats import MAX_FILE_MB, read_sheets
from blend.tables.questions import Said
from blend.ui.panels.data.questions import apart_from, show_questions
from blend.ui.state import Workspace
from blend.ui.widgets import md, prose_table, show_remarks, subtitle


def scanner(workspace: Workspace, record: Record, mix: Mix) -> None:
    def scan(tag: str, insisted: bool = False) -> None:
        with workspace.reporting():
            if tag.strip() and checking.scan(workspace.desk, record.number, mix, tag, insisted):
                workspace.done = Text("{mix} is complete, and recorded as laid.", mix=mix_name(*mix))

    # A form empties its field in the browser at once, so that the next scan never runs into this one.
    with (
        st.form("scan", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom", wrap=False),
    ):
        st.text_input(
            _("Scan a bale"),
            key="tag",
            max_chars=200,
            placeholder=_("Type or scan, then Enter"),
            icon=":material/barcode_scanner:",
            autocomplete="off",
            help=_("Once every place has its bale, the mix is recorded as laid."),
        )
        st.form_submit_button(_("Check"), on_click=lambda: scan(st.session_state["tag"]))
    check = checking.scanned(workspace.desk, record, mix)
    if not check.scans:
        return

    def drop(last_only: bool = False) -> None:
        workspace.run(checking.undo_scans, record.number, mix, last_only)

    with st.container():
        _verdict(last := check.scans[-1])
        with st.container(horizontal=True):
            if not last.counts and last.verdict not in checking.CANNOT_BE_LAID:
                st.button(_("It was laid all the same"), on_click=scan, args=(last.tag, True))
            st.button(_("Undo this scan"), icon=":material/undo:", on_click=drop, kwargs={"last_only": True})
    size, to_fetch = len(check.laydown), len(check.to_fetch)
    st.progress(1 - to_fetch / size, _("{done} of {size} bales", done=size - to_fetch, size=size))
    if flagged := [
        each for each in check.scans[:-1] if not each.counts and each.row and each.verdict != "twice"
    ]:
        st.caption(md(_("To be put back: {bales}.", bales=[each.row.label for each in flagged if each.row])))
    listing = to_fetch_listing(check.to_fetch)
    subtitle(listing.title)
    with st.container(height=260 if len(listing.rows) > 6 else "content", border=False):
        prose_table(listing)
    st.button(_("Start this check again"), type="tertiary", on_click=drop)


def _verdict(scan: Scan) -> None:
    if scan.verdict == "accepted":
        st.success(md(scan.said), icon=":material/check_circle:")
    elif scan.counts:
        st.warning(md(f"{scan.said} {_('It counts as laid.')}"), icon=":material/swap_horiz:")
    else:
        st.error(md(scan.said), icon=":material/cancel:")


def _read(workspace: Workspace, name: str, content: bytes, given: Said) -> None:
    findings = findings_for(workspace.mill, given)
    with workspace.reporting():
        read = read_laid(workspace.desk, read_sheets(name, content), findings)
        checking.record_laid(workspace.desk, read.laydowns)
        workspace.done = Text("Recorded as laid: {count}.", count=n_mixes(len(read.laydowns)))
        workspace.view_values["laid-remarks"] = read.remarks
    workspace.reset_widgets("laid-file")
    if any(question.value is None for question in findings.questions):
        workspace.view_values["laid-questions"] = (
            findings.questions,
            lambda more: _read(workspace, name, content, {**given, **more}),
        )
        workspace.problems = (
            *apart_from(findings.questions, workspace.problems),
            Remark(Text("Nothing is loaded until you answer.")),
        )
    else:
        workspace.view_values.pop("laid-questions", None)


def collector_file(workspace: Workspace) -> None:
    key = f"laid-file-{workspace.resets['laid-file']}"

    def read() -> None:
        if file := st.session_state[key]:
            _read(workspace, file.name, file.getvalue(), {})

    label = _("A row for each bale: application, blend, mix and bale. Or a lot and its bales.")
    st.file_uploader(label, max_upload_size=MAX_FILE_MB, key=key, on_change=read)
    if asked := workspace.view_values.get("laid-questions"):
        show_questions(*asked)
    if remarks := workspace.view_values.pop("laid-remarks", ()):
        subtitle(_("Where the floor differed from the paper"))
        show_remarks(remarks)

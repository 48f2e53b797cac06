"""The ledger's records, and its backups."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from blend.domain.case import Case
from blend.i18n import Text, _
from blend.mill import listings
from blend.mill.database import explained
from blend.mill.record import Record
from blend.mill.scores import Summary
from blend.mill.store import Ledger
from blend.reports.workbooks import case_workbook
from blend.ui import routine, shell
from blend.ui.state import Workspace
from blend.ui.widgets import choose, download, md, subtitle, switch_tab, table

MOST_BACKUP_MB = 1000


def records_tab(workspace: Workspace, ledger: Ledger, summaries: Sequence[Summary]) -> None:
    table(listings.records_listing(summaries), height=min(250, 36 * len(summaries) + 36))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number = choose(
            _("Application"),
            f"record-number-{len(summaries)}",
            {summary.number: summary.number for summary in reversed(summaries)},
            _("The record to look at."),
            width=130,
        )
        revisions = {record.revision: record for record in reversed(ledger.revisions(number))}
        record = revisions[
            choose(
                _("Revision"),
                f"record-{number}-{len(revisions)}",
                {revision: revision for revision in revisions},
                _("A correction keeps the revisions before it."),
                width=130,
            )
        ]

        def correct() -> None:
            routine.start_correction(workspace, replace(record, revision=max(revisions)))
            switch_tab("parallel-tab", "today")

        st.button(
            _("Correct this record"),
            icon=":material/edit:",
            on_click=correct,
            disabled=not record.application.real_mixes,
            help=_("Opens it as a new revision. Needs the team's mixes by blend."),
        )
        _download_inputs(record)
    text = _(
        "Recorded by {person} on {when}, with version {version}.",
        person=record.author,
        when=listings.when(record),
        version=record.product_version,
    )
    st.caption(md(f"{text} {record.note}"))
    table(listings.mixes_listing(record), width="content")
    if (changes := listings.dated_changes(ledger, summaries)).rows:
        subtitle(changes.title)
        table(changes)


def _download_inputs(record: Record) -> None:
    application, following = record.model.application, record.model.application.following
    case = Case((application,), settings=record.model.settings)
    if following:
        case = replace(
            case,
            coming_orders={record.number + 1: following.orders},
            arrivals={record.number + 1: following.movements},
        )
    download(
        _("Download its inputs"),
        _("application-{number:d}.xlsx", number=record.number),
        lambda: case_workbook(case),
        _("The stock, limits and settings of that day. Upload the file to make the model's plan again."),
    )


def backup_tab(workspace: Workspace, ledger: Ledger, usable: bool) -> None:
    st.caption(md(_("The ledger is the file {path}.", path=ledger.path)))
    if usable:
        name = f"{ledger.path.stem}-{datetime.date.today()}.sqlite"
        download(
            _("Download a backup"),
            name,
            ledger.backup,
            _("Every record and revision, in one file. Keep it on another disk."),
            mime="application/vnd.sqlite3",
            type="primary",
        )
    file = st.file_uploader(
        _("Restore from a backup"),
        max_upload_size=MOST_BACKUP_MB,
        key=f"restore-{workspace.resets['restores']}",
        help=_(
            "Adds the records that the ledger lacks, and removes none. A damaged ledger is first set aside under another name."
        ),
    )
    if workspace.restored_message:
        st.success(md(workspace.restored_message), icon=":material/check_circle:")
        workspace.restored_message = None
    if file and st.button(_("Restore"), type="primary"):
        with shell.problems_shown():
            # By the file, not by the page: after a lost disk, the sample is all there is on screen.
            real = routine.real_ledger()
            target = real.practice if "-practice" in file.name else real
            added = target.restore(file.getvalue(), file.name)
            workspace.restored_message = Text(
                "Records added to {path}: {count}.", path=target.path, count=added
            )
            workspace.reset_widgets("restores")
            if target != ledger or not usable:
                routine.start_next_day(workspace, target)
            st.rerun()
    if ledger != routine.real_ledger() and ledger.path.exists() and st.button(_("Empty the practice ledger")):
        with explained(str(ledger.path)):
            ledger.path.unlink()
        routine.finish_day(workspace)
        st.rerun()

"""Should we buy this? Sellers' lists, each tried in the outlook."""

from __future__ import annotations

from functools import partial

import streamlit as st

from blend.i18n import _, language
from blend.mill.commands.desk import Command
from blend.mill.intake import offers
from blend.mill.state import OfferFile
from blend.reading.sheet import MAX_FILE_MB
from blend.reports.excel.writer import workbook
from blend.reports.listings.offer_listings import offer_means_listing, offer_notes, offers_listing
from blend.studies.offers import MAX_OFFERS, Offer, appraise
from blend.studies.outlook import MAX_HORIZON, Outlook
from blend.tables.questions import Said
from blend.ui import work
from blend.ui.panels.data.questions import apart_from, show_questions
from blend.ui.panels.outlook.outlook import calendar_of, key_of
from blend.ui.state import Workspace
from blend.ui.widgets import download, md, prose_table, show_listing, show_problems, show_remarks


def offers_tab(workspace: Workspace, outlook: Outlook) -> None:
    verdict, files, means = st.container(), st.container(), st.container()
    with files:
        readable = [offer for file in workspace.mill.offers if (offer := _file(workspace, file))]
        _uploader(workspace)
    if not readable:
        return
    with verdict:
        key = key_of(outlook.prospect), repr(readable)
        if not (appraisals := work.result("offers", key, partial(appraise, outlook, readable))):
            return
        summary = offers_listing(appraisals, calendar_of(workspace), workspace.mill.currency)
        prose_table(summary)
        if workspace.horizon < MAX_HORIZON and any(not appraisal.bought.trouble for appraisal in appraisals):
            further = min(2 * workspace.horizon, MAX_HORIZON)
            st.button(
                _("Look {count} applications ahead", count=further),
                on_click=setattr,
                args=(workspace, "horizon", further),
                help=_("The cover gained is exact once a trouble shows both with the offer and without it."),
            )
        for note in offer_notes(appraisals):
            st.warning(md(note), icon=":material/help:")
        st.caption(
            _(
                "Cover gained is how much later the first trouble comes. Each offer is planned on its own, arriving before today's application."
            )
        )
    with means:
        show_listing(by_blend := offer_means_listing(appraisals))
        download(
            _("Download the comparison"),
            _("offers.xlsx"),
            lambda: workbook({summary.title: [summary, by_blend]}),
            _("For whoever buys the cotton."),
        )


def _uploader(workspace: Workspace) -> None:
    key = f"offers-{workspace.resets['offers']}"

    def dropped() -> None:
        workspace.run(offers.add, [(file.name, file.getvalue()) for file in st.session_state[key]])
        workspace.reset_widgets("offers")

    st.file_uploader(
        _("Up to {count} sellers' lists, with prices. Your stock stays as it is.", count=MAX_OFFERS),
        accept_multiple_files=True,
        max_upload_size=MAX_FILE_MB,
        key=key,
        on_change=dropped,
        disabled=not workspace.may(Command.OPTIONS),
        help=_("One file for each offer: a stock table or a bale list, with a column of prices."),
    )


def _file(workspace: Workspace, file: OfferFile) -> Offer | None:
    """Shows what there is to say about a file, and returns its offer if it can be read."""
    mill = workspace.mill
    key = mill.token, file.name, language()  # its questions name columns in the reader's words
    opened = work.result("offer", key, lambda _progress: offers.opened(mill, file))
    if opened is None:
        return None

    def remove() -> None:
        workspace.run(offers.remove, file.name)

    def answer(said: Said) -> None:
        workspace.run(offers.answer, file.name, said)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{md(file.name)}**", width="content")
        st.button(
            _("Remove"),
            key=f"remove-offer-{file.name}",
            icon=":material/close:",
            type="tertiary",
            on_click=remove,
            disabled=not workspace.may(Command.OPTIONS),
        )
    show_questions(opened.questions, answer, key=f"offer-{file.name}")
    if remarks := apart_from(opened.questions, opened.remarks):
        if opened.offer:
            with st.expander(_("Warnings ({count})", count=len(remarks))):
                show_remarks(remarks)
        else:
            show_problems(remarks)
    return opened.offer

"""The ways out of the outlook's trouble, the ideal stock, and how far the limits can be tightened."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import streamlit as st

from blend.domain.case import Blend
from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.plan_json import pile_rows
from blend.domain.settings import Settings
from blend.i18n import _
from blend.mill.commands.desk import Command
from blend.reports.excel.writer import workbook
from blend.reports.figures.outlook import against_ideal
from blend.reports.listings import outlook_listings
from blend.reports.listings.replay_listings import troubles_listing
from blend.reports.listings.specification_listings import changes_listing
from blend.studies.ideal import Ideal, ideal_stock
from blend.studies.outlook import Outlook, Prospect
from blend.studies.purchase import Purchase
from blend.studies.remedies import Remedies, find_remedies, with_step
from blend.studies.tightening import next_notches
from blend.tables.editing import editable_tables
from blend.ui import shell, work
from blend.ui.charts import show_chart
from blend.ui.panels.outlook.outlook import calendar_of, key_of
from blend.ui.state import Workspace
from blend.ui.widgets import choose, download, md, prose_table, show_listing, subtitle, table


def remedies_tab(workspace: Workspace, outlook: Outlook) -> None:
    if outlook.trouble is None:
        st.info(_("Nothing needs a remedy. Look further ahead to see where the trouble starts."))
        return
    slot = st.empty()

    def show(so_far: Remedies) -> None:
        with slot:
            prose_table(outlook_listings.remedies_listing(so_far))

    if remedies := work.latest(
        "remedies",
        key_of(outlook.prospect),
        "",
        lambda progress: find_remedies(outlook, progress, show),
        start=_("Compare the remedies"),
    ):
        show(remedies)
        st.caption(_("Each was verified by running the outlook again with it."))
        if remedies.step:
            widened = with_step(outlook.prospect, remedies.step)
            st.button(
                _("Try this step"),
                on_click=_try,
                args=(workspace, widened.today.blends, widened.settings),
                disabled=bool(workspace.day.record),
                help=_("A what-if in your draft. The mill stays as it is."),
            )
        if remedies.purchase:
            _purchase(workspace, remedies.purchase)
    troubles = troubles_listing(outlook.plans)
    subtitle(troubles.title)
    with st.container(height=300 if len(troubles.rows) > 4 else "content", border=False):
        prose_table(troubles)


def _try(workspace: Workspace, blends: Mapping[str, Blend], settings: Settings) -> None:
    stored = workspace.mill.blends
    tried = {
        name: (stored[name], blend)
        for name, blend in {**workspace.day.tried, **blends}.items()
        if blend != stored[name]
    }
    workspace.type(settings=settings, tried=tried)


def _purchase(workspace: Workspace, purchase: Purchase) -> None:
    show_listing(
        listing := outlook_listings.purchase_listing(purchase, calendar_of(workspace)), width="content"
    )

    def expect() -> None:
        bought = [
            {"application": number, **row}
            for number, bales in purchase.arrivals.items()
            for row in pile_rows(bales)
        ]
        workspace.edit(
            {"arrivals": {**editable_tables(workspace.case), **workspace.draft.edits}["arrivals"] + bought}
        )

    with st.container(horizontal=True):
        download(
            _("Download the list"),
            _("purchase.xlsx"),
            lambda: workbook({listing.title: [listing]}),
            _("For whoever buys the cotton."),
        )
        if not purchase.ranges:  # simulated lots never enter the mill
            st.button(
                _("Add to the expected arrivals"),
                on_click=expect,
                disabled=not workspace.may(Command.EDIT),
                help=_("See the outlook with these bales."),
            )


def has_specification(prospect: Prospect) -> bool:
    return bool(ideal_stock(prospect) or outlook_listings.slack_listing(prospect.today).rows)


def specification_tab(workspace: Workspace, outlook: Outlook) -> None:
    if ideals := ideal_stock(outlook.prospect):
        _ideal(ideals)
    if (slack := outlook_listings.slack_listing(outlook.prospect.today)).rows:
        show_listing(slack)
        _tightening(workspace, outlook)


def _ideal(ideals: Sequence[Ideal]) -> None:
    characteristic_names = {
        ideal.characteristic: CHARACTERISTIC_NAMES[ideal.characteristic] for ideal in ideals
    }
    characteristic = choose(
        _("Characteristic"),
        "ideal-characteristic",
        characteristic_names,
        _("The characteristic that the chart shows."),
    )
    chart = against_ideal([ideal for ideal in ideals if ideal.characteristic == characteristic])
    show_chart(
        chart,
        "ideal",
        _(
            "The ideal is a stock of the same size, in the shares that the expected demand would take at its standard."
        ),
    )


def _tightening(workspace: Workspace, outlook: Outlook) -> None:
    key = key_of(outlook.prospect)
    notches = work.latest(
        "notches", key, "", lambda progress: next_notches(outlook, progress), start=_("Find the next notch")
    )
    if notches is not None:
        st.caption(
            _(
                "Each blend ordered was tried on its own, at 5, 2 and 1 points. A notch holds if it brings no trouble forward."
            )
        )
    for notch in notches or ():
        name = notch.blend.name
        if notch.points is None:
            st.markdown(md(_("{blend}: the outlook holds under no notch.", blend=name)))
            continue
        with st.container(horizontal=True):
            with st.expander(
                md(
                    _(
                        "{blend}: the limits can move up to {points} points toward the specification.",
                        blend=name,
                        points=notch.points,
                    )
                )
            ):
                table(changes_listing(notch.blend, notch.tightened), width="content")
            if st.button(
                _("Try it"),
                key=f"notch-{name}",
                disabled=bool(workspace.day.record),
                help=_("A what-if in your draft. The mill stays as it is."),
            ):
                _try(workspace, {name: notch.tightened}, workspace.settings)
                shell.go("plan")

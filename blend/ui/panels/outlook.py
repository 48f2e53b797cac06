"""The outlook: what is expected, how the stock and the mixes will move, and the ways out of trouble."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from blend.domain.case import Blend
from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.plan_json import pile_rows
from blend.domain.settings import Settings
from blend.i18n import _, language
from blend.mill import setting_up
from blend.mill.drafts import Draft
from blend.mill.workday import Workday
from blend.reports import outlook_listings
from blend.reports.excel import workbook
from blend.reports.figures.mixes import shares_over_time
from blend.reports.figures.outlook import against_ideal, stock_left
from blend.reports.figures.style import Palette
from blend.reports.replay_listings import troubles_listing
from blend.reports.specification_listings import changes_listing
from blend.studies.outlook import MAX_HORIZON, Outlook, Prospect, look_out
from blend.studies.purchase import Purchase, ideal_stock
from blend.studies.remedies import find_remedies, with_step
from blend.studies.replay_summary import MODEL
from blend.studies.tightening import next_notches
from blend.tables.columns import MAX_MIXES
from blend.tables.editing import editable_tables
from blend.ui import shell, work
from blend.ui.charts import show_chart
from blend.ui.panels import control, grids, upload
from blend.ui.panels.result import status_box
from blend.ui.state import Workspace
from blend.ui.widgets import (
    Records,
    bound,
    choose,
    choose_blend,
    choose_characteristic,
    download,
    editor,
    md,
    prose_table,
    subtitle,
    table,
)

# Up to these, Home plans ahead unasked: rows of stock, and piles times blends times applications.
QUICK_ROWS, QUICK_PAIRS = 10_000, 10_000


def choose_prospect(workspace: Workspace) -> Prospect:
    help = _("How many applications to plan, starting with today's.")
    horizon = bound(
        st.number_input,
        _("Applications ahead"),
        "horizon",
        workspace.horizon,
        partial(setattr, workspace, "horizon"),
        min_value=1,
        max_value=MAX_HORIZON,
        width=190,
        help=help,
    )
    return _prospect(workspace, horizon)


def _day(workspace: Workspace) -> Workday:
    """The next application with the draft's orders and sliders, which a correction's draft is not about."""
    return Workday(workspace.mill, Draft(workspace.mill.number)) if workspace.day.record else workspace.day


def _prospect(workspace: Workspace, horizon: int) -> Prospect:
    day = _day(workspace)
    return Prospect.of(workspace.case, day.application, day.settings, horizon)


def _key(workspace: Workspace, prospect: Prospect) -> Hashable:
    return _day(workspace).model_key, len(prospect.coming)


def outlook_of(workspace: Workspace, prospect: Prospect, start: str = "") -> Outlook | None:
    return work.latest(
        "outlook", _key(workspace, prospect), "", lambda progress: look_out(prospect, progress), start
    )


def next_trouble(workspace: Workspace) -> None:
    """The outlook's headline alone."""
    if outlook := outlook_unasked(workspace, _("Look for the next trouble")):
        show_headline(outlook)


def outlook_unasked(workspace: Workspace, start: str) -> Outlook | None:
    """For a page that is about something else. On a large mill it waits for a click on `start`."""
    prospect = _prospect(workspace, workspace.horizon)
    if not any(expected.orders for expected in prospect.coming):
        st.info(_("No mixes are ordered yet, so there is nothing to look ahead to."))
        return None
    today = prospect.today
    pairs = len(today.stock) * len(today.blends) * len(prospect.coming)
    is_large = len(workspace.mill.rows) > QUICK_ROWS or pairs > QUICK_PAIRS
    return outlook_of(workspace, prospect, start if is_large else "")


def show_headline(outlook: Outlook) -> None:
    status_box(outlook.trouble.status if outlook.trouble else "ok", outlook.headline)
    for note in outlook.notes:
        st.caption(md(note))


def stock_tab(workspace: Workspace, outlook: Outlook) -> None:
    table(outlook_listings.coming_listing(outlook))
    characteristic = choose_characteristic("outlook-characteristic")
    show_chart(
        stock_left(
            outlook,
            characteristic,
            Palette([plan.application for plan in outlook.plans] + list(workspace.case.applications)),
        ),
        "stock-left",
    )
    lasting = outlook_listings.lasting_listing(outlook, characteristic)
    subtitle(lasting.title)
    if lasting.rows:
        table(lasting)
    st.caption(_("Beyond the horizon, a class is taken to go on at the same rate, with no arrivals."))


def mixes_tab(outlook: Outlook) -> None:
    if not (blends := list(dict.fromkeys(name for plan in outlook.plans for name in plan.mixes))):
        st.info(_("No application in the horizon has a plan."))
        return
    with st.container(horizontal=True):
        blend, characteristic = (
            choose_blend("plan-blend", blends),
            choose_characteristic("outlook-characteristic"),
        )
    show_chart(
        shares_over_time({MODEL: outlook.track}, blend, characteristic, outlook.prospect.settings),
        "outlook-mixes",
    )
    control.outlook_chart(outlook, blend)


def remedies_tab(workspace: Workspace, outlook: Outlook) -> None:
    if outlook.trouble is None:
        st.info(_("Nothing needs a remedy. Look further ahead to see where the trouble starts."))
        return
    key = _key(workspace, outlook.prospect)
    if remedies := work.latest(
        "remedies",
        key,
        "",
        lambda progress: find_remedies(outlook, progress),
        start=_("Compare the remedies"),
    ):
        prose_table(outlook_listings.remedies_listing(remedies))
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
    listing = outlook_listings.purchase_listing(purchase)
    subtitle(listing.title)
    table(listing, width="content")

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
        st.button(
            _("Add to the expected arrivals"), on_click=expect, help=_("See the outlook with these bales.")
        )


def ideal_tab(workspace: Workspace, prospect: Prospect) -> None:
    if not (ideals := ideal_stock(prospect)):
        st.info(_("This needs standard shares (Std) in the limits of the blends ordered."))
        upload.offer_synthetic(workspace)
        return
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
    table(chart.data, width="content")


def tightening_tab(workspace: Workspace, outlook: Outlook) -> None:
    if not (listing := outlook_listings.slack_listing(outlook.prospect.today)).rows:
        st.info(_("This needs a specification (LIE and LSE) beside the release limits."))
        upload.offer_synthetic(workspace)
        return
    table(listing)
    key = _key(workspace, outlook.prospect)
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


def expected_tab(workspace: Workspace, prospect: Prospect) -> None:
    today = prospect.today
    subtitle(_("Mixes expected"))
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
    )
    subtitle(_("Arrivals"))
    grids.grid(workspace, "arrivals")
    if workspace.draft.edits:
        grids.checks(workspace)

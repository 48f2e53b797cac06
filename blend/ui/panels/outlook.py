"""The outlook: the first trouble, and how the stock and the mixes will move."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial

import streamlit as st

from blend.i18n import _
from blend.mill.drafts import Draft
from blend.mill.workday import Workday
from blend.reports import outlook_listings
from blend.reports.figures.mixes import shares_over_time
from blend.reports.figures.outlook import stock_left
from blend.reports.figures.style import Palette
from blend.studies.outlook import MAX_HORIZON, Outlook, Prospect, look_out
from blend.studies.replay_summary import MODEL
from blend.ui import work
from blend.ui.charts import show_chart
from blend.ui.panels import control
from blend.ui.panels.result import status_box
from blend.ui.state import Workspace
from blend.ui.widgets import (
    bound,
    choose_blend,
    choose_characteristic,
    md,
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


def key_of(workspace: Workspace, prospect: Prospect) -> Hashable:
    return _day(workspace).model_key, len(prospect.coming)


def outlook_of(workspace: Workspace, prospect: Prospect, start: str = "") -> Outlook | None:
    return work.latest(
        "outlook", key_of(workspace, prospect), "", lambda progress: look_out(prospect, progress), start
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
        shares_over_time({MODEL: outlook.track}, blend, characteristic),
        "outlook-mixes",
    )
    control.outlook_chart(outlook, blend)

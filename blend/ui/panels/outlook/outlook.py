"""The outlook: the first trouble, and how the stock and the mixes will move."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import streamlit as st

from blend.digest import digest
from blend.domain.costs import stock_costing
from blend.i18n import Text, _, number
from blend.mill.commands.desk import Command
from blend.mill.commands.setting_up import set_options
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Workday
from blend.mill.state import Mill
from blend.mill.views.pace import mill_calendar
from blend.reports.figures.mixes import shares_over_time
from blend.reports.figures.outlook import stock_left
from blend.reports.figures.style import Palette
from blend.reports.listings import outlook_listings
from blend.reports.listings.cost_listings import worth
from blend.studies.cover import LEAD_TIME, MAX_DAYS, MIN_PACE, PACE, Calendar, timing
from blend.studies.outlook import MAX_HORIZON, Outlook, Prospect, look_out
from blend.studies.replay_summary import MODEL
from blend.ui import work
from blend.ui.charts import show_chart
from blend.ui.panels.compare import control
from blend.ui.panels.plan.result import status_box
from blend.ui.state import Workspace
from blend.ui.widgets import bound, choose_blend, choose_characteristic, md, section, show_listing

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


def key_of(prospect: Prospect) -> Hashable:
    """By content, so that a change of pace or of offers plans nothing again."""
    return digest(repr(prospect))


def calendar_of(workspace: Workspace) -> Calendar:
    return mill_calendar(replace(workspace.desk, mill=_with_own_days(workspace)), _day(workspace).draft.date)


def _with_own_days(workspace: Workspace) -> Mill:
    """Whoever may not change the mill's days types their own, for this tab."""
    return replace(workspace.mill, **workspace.view_values.get("own-days", {}))


def choose_days(workspace: Workspace) -> None:
    pace, mill = calendar_of(workspace).pace, _with_own_days(workspace)
    bound(
        st.number_input,
        str(PACE),
        "pace-days",
        mill.pace_days,
        lambda days: _keep(workspace, pace_days=days),
        min_value=MIN_PACE,
        max_value=float(MAX_DAYS),
        step=1.0,
        format="%g",
        placeholder=number(round(pace.days, 1)) if pace else _("not known"),
        width=200,
        help=_(
            "Calendar days, kept with the mill. Left empty, it comes from the demand's dates or the last releases."
        ),
    )
    bound(
        st.number_input,
        str(LEAD_TIME),
        "lead-days",
        mill.lead_days,
        lambda days: _keep(workspace, lead_days=days),
        min_value=0,
        max_value=MAX_DAYS,
        placeholder=_("not known"),
        width=190,
        help=_("Days from ordering cotton until it can be laid."),
    )


def _keep(workspace: Workspace, **days: float | None) -> None:
    if workspace.may(Command.OPTIONS):
        workspace.run(set_options, **days)
    else:
        workspace.view_values.setdefault("own-days", {}).update(days)


def outlook_of(prospect: Prospect, start: str = "") -> Outlook | None:
    return work.latest("outlook", key_of(prospect), "", lambda progress: look_out(prospect, progress), start)


def next_trouble(workspace: Workspace) -> None:
    """The outlook's headline alone."""
    if outlook := outlook_unasked(workspace, _("Look for the next trouble")):
        show_headline(workspace, outlook)


def outlook_unasked(workspace: Workspace, start: str) -> Outlook | None:
    """For a page that is about something else. On a large mill it waits for a click on `start`."""
    prospect = _prospect(workspace, workspace.horizon)
    if not any(expected.orders for expected in prospect.coming):
        st.info(_("No mixes are ordered yet, so there is nothing to look ahead to."))
        return None
    today = prospect.today
    pairs = len(today.stock) * len(today.blends) * len(prospect.coming)
    is_large = len(workspace.mill.rows) > QUICK_ROWS or pairs > QUICK_PAIRS
    return outlook_of(prospect, start if is_large else "")


def show_headline(workspace: Workspace, outlook: Outlook) -> None:
    calendar = calendar_of(workspace)
    said = " ".join(map(str, [outlook.headline, *timing(outlook, calendar)]))
    status_box(outlook.trouble.status if outlook.trouble else "ok", Text("{name}", name=said))
    basis = list(map(str, calendar.basis))
    if not calendar.pace:
        basis.append(
            _("For days and dates, type the days between applications on Outlook, or date the demand.")
        )
    elif calendar.lead_days is None:
        basis.append(_("To see by when to order, type the lead time on Outlook."))
    st.caption(md(" ".join(basis)))
    for note in outlook.notes:
        st.caption(md(note))


def cover_tab(workspace: Workspace, outlook: Outlook) -> None:
    calendar, characteristic = calendar_of(workspace), choose_characteristic("outlook-characteristic")
    show_listing(outlook_listings.lasting_listing(outlook, calendar, characteristic))
    st.caption(_("Beyond the horizon, a class is taken to go on at the same rate, with no arrivals."))
    palette = Palette([*(plan.application for plan in outlook.plans), *workspace.case.applications])
    show_chart(stock_left(outlook, characteristic, palette), "stock-left")
    show_listing(outlook_listings.coming_listing(outlook, calendar))
    if value := stock_costing(outlook.prospect.today).cost:
        st.caption(md(worth(value, workspace.mill.currency)))
    blends = list(dict.fromkeys(name for plan in outlook.plans for name in plan.mixes))
    for _open in section(_("How the mixes will move"), "outlook-mixes") if blends else ():
        blend, by_lot = choose_blend("plan-blend", blends), outlook.prospect.settings.by_lot
        show_chart(shares_over_time({MODEL: outlook.track}, blend, characteristic, by_lot), "outlook-mixes")
        control.outlook_chart(outlook, blend)

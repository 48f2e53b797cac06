"""A plan's verdict and its details."""

from __future__ import annotations

import streamlit as st

from blend.domain.explain import notes, unapplied, verdict
from blend.domain.plan import Plan
from blend.i18n import Text, _, shown
from blend.reports.figures import plan as figures
from blend.reports.figures.style import Palette
from blend.reports.listings import plan_listings
from blend.ui.charts import show_chart
from blend.ui.widgets import choose_blend, choose_characteristic, md, subtitle, table

_BOXES = {
    "ok": (st.success, "check_circle"),
    "breaches": (st.warning, "warning"),
    "no_plan": (st.error, "error"),
    "idle": (st.info, "info"),
}


def status_box(status: str, text: Text) -> None:
    box, icon = _BOXES[status]
    box(md(text), icon=f":material/{icon}:")


def show_verdict(plan: Plan, is_what_if: bool = False) -> None:
    status, text = plan.status if plan.application.orders else "idle", verdict(plan)
    if is_what_if and status == "ok":
        text = Text("No rule of the what-if is broken. To release this plan, keep those rules in the mill.")
    status_box(status, text)
    if not_applied := unapplied(plan):
        st.warning("\n\n".join(map(md, not_applied)), icon=":material/rule:")


def show_notes(plan: Plan) -> None:
    if plan_notes := [note for note in notes(plan) if note not in unapplied(plan)]:
        with st.expander(
            _("Notes on this plan ({count})", count=len(plan_notes)),
            expanded=bool(plan.audit.faults or plan.notices)
            or (len(plan_notes) <= 2 and plan.status == "ok"),
        ):
            st.markdown("\n".join(f"- {md(text)}" for text in plan_notes))


def show_scores(plan: Plan) -> None:
    audit = plan.audit
    st.metric(_("Bales taken"), shown(sum(audit.taken.values()), 0), help=_("Over all the mixes ordered."))
    st.metric(
        _("Drift"),
        shown(audit.drift, 2),
        help=_(
            "How far the stock left behind departs from the composition it had, in weighted bales. Lower is better."
        ),
    )
    if plan.by_lot:
        st.metric(_("Lots to visit"), shown(audit.lots_visited, 0), help=_("Over all the mixes ordered."))
        help = _("The part of the mix's bales that the recipe before did not have.")
        st.metric(_("Changeover"), shown(audit.changeover_pct, 0, "%"), help=help)
        return
    st.metric(
        _("Mix change"),
        shown(audit.mix_change, 1, "%"),
        help=_(
            "How much of a mix differs from the previous one, on average over type, category and micronaire."
        ),
    )
    st.metric(
        _("Largest step (points)"),
        shown(audit.largest_step, 1),
        help=_("The largest move of any class's share, origin aside."),
    )


def mixes_tab(plan: Plan) -> None:
    if not plan.by_lot:
        st.caption(_("Each blend's column is the bales in one mix; × is the number of mixes."))
    listing = plan_listings.recipe_listing(plan)
    table(listing, height="content" if len(listing.rows) < 60 else 700)


def blends_tab(plan: Plan) -> None:
    with st.container(horizontal=True):
        blend, characteristic = (
            choose_blend("plan-blend", list(plan.audit.mixes)),
            choose_characteristic("plan-characteristic"),
        )
    chart = figures.mix_against_rules(plan, blend, characteristic)
    show_chart(chart, "mix")
    table(chart.data)
    means = plan_listings.means_listing(plan)
    subtitle(means.title)
    table(means)


def stock_tab(plan: Plan, palette: Palette) -> None:
    characteristic = choose_characteristic("plan-characteristic")
    stocks = {_("Before"): plan.application.stock, _("After"): plan.closing_stock}
    left, right = st.columns([3, 2])
    with left:
        show_chart(
            figures.composition(
                _("The stock before (pale) and after the plan"),
                stocks,
                characteristic,
                plan.application.scheme,
                palette,
            ),
            "stock",
        )
    with right:
        show_chart(figures.drift_bars(plan), "drift")
    if plan.by_lot:
        return
    with st.expander(_("How close to the optimum is this plan?")):
        st.caption(
            _(
                "The objective is drift plus what steadiness adds. No plan that keeps the rules as well can be below the bound."
            )
        )
        table(plan_listings.scores_listing(plan), width="content")


def bindings_tab(plan: Plan) -> None:
    listing = plan_listings.bindings_listing(plan)
    if listing.rows:
        st.caption(
            _(
                "Here one bale more, or one fewer, would break a rule. Widening these is what can change the plan."
            )
        )
        table(listing)
    else:
        st.info(_("No limit or step holds this plan back."))

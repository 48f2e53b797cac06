"""The Home page's three faces: a sample's demo, a mill to set up, and a mill at work."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from blend.i18n import _, n_mixes, number
from blend.mill.commands.choice import OWN, SAMPLE_TITLES
from blend.mill.state import Mill
from blend.mill.summary import Summary
from blend.mill.views.release_listings import in_brief
from blend.planning.bales.floor import placings
from blend.reports.figures.floor import laydown_chart
from blend.studies.story import INTRODUCTION
from blend.ui import shell, work
from blend.ui.charts import show_chart
from blend.ui.panels.compare import comparison, story
from blend.ui.panels.data import stock
from blend.ui.panels.outlook import outlook
from blend.ui.panels.parallel_run import scoreboard
from blend.ui.state import Workspace
from blend.ui.widgets import md, subtitle, switch_tab


def demo(workspace: Workspace) -> None:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.title(_("What the planner would have changed"), anchor=False)
    told = st.container()  # filled once the fixed parts are on screen
    _ways_on(workspace)

    def explained() -> None:
        for column, (title, text) in zip(st.columns([4, 5], gap="medium"), INTRODUCTION.items(), strict=True):
            column.markdown(f"**{md(title)}.** {md(text)}")
        if (plan := work.model_plan(workspace)) and plan.status != "no_plan" and plan.mixes:
            chart = laydown_chart(placings(plan)[0], workspace.mill.opener_rows, plan)
            show_chart(
                chart,
                "demo-laydown",
                _(
                    "This is one mix. Each box is a bale, and the opener takes a little of every bale as it runs along the rows."
                ),
            )

    with told, shell.problems_shown():
        source = comparison.uploaded_source(workspace)
        if source is None:
            explained()
            for caveat in comparison.sample_caveats(workspace.mill):
                st.caption(md(caveat))
        elif replay := comparison.replay_of(workspace, source):
            with heading:
                comparison.download_report(replay, source)
            story.show_story(replay, source, explained)
            shell.link("compare", _("See the comparison in detail"))
        shell.link("plan", _("See the mixes and move the sliders"))


def _ways_on(workspace: Workspace) -> None:
    labels = {"sample": _("See the demo"), "sample-hvi": _("Try the HVI sample (synthetic)")}
    with st.container(horizontal=True):
        for key in SAMPLE_TITLES:
            if key != workspace.mill.sample:
                st.button(labels[key], icon=":material/science:", on_click=workspace.choose, args=(key,))
        exists = workspace.mills.own.path.exists()
        if st.button(_("Open my mill") if exists else _("Set up my mill"), icon=":material/factory:"):
            workspace.choose(OWN)
            shell.go("home" if exists else "data")


def three_steps(mill: Mill) -> None:
    st.title(_("Set up my mill"), anchor=False)
    steps = [
        (
            _("Upload your stock"),
            _("A stock report by pile, or an HVI list with a row for each bale."),
            bool(mill.rows),
        ),
        (
            _("Describe your blends"),
            _("Each blend's name, its bales in a mix, and its limits."),
            bool(mill.blends),
        ),
        (_("Plan the first application"), _("Give the orders, look at the mixes, release and print."), False),
    ]
    due = next(index for index, (_title, _text, done) in enumerate(steps) if not done)
    for index, (column, (title, text, done)) in enumerate(
        zip(st.columns(3, border=True), steps, strict=True)
    ):
        with column:
            subtitle(f"{index + 1}. {title}")
            st.markdown(text)
            if done:
                st.badge(_("Done"), icon=":material/check:", color="green")
            elif index == due and st.button(title, type="primary"):
                shell.go("data")
    if st.button(_("Restore from a backup"), type="tertiary", icon=":material/history:"):
        switch_tab("data-tab", "mill")
        shell.go("data")


def at_work(workspace: Workspace) -> None:
    mill, summaries = workspace.mill, workspace.ledger.summaries()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(md(mill.name or _("My mill")), anchor=False)
        correcting = workspace.day.record
        label = _("Go to the correction") if correcting else _("Plan the next application")
        if st.button(label, type="primary", icon=":material/tune:"):
            shell.go("plan")
    left, right = st.columns(2, border=True)
    with left:
        _stock(workspace)
    with right:
        _last_release(mill, summaries)
    if mill.parallel_run:
        scoreboard.show_latest(workspace, summaries)
    st.subheader(_("The next trouble"), anchor=False)
    trouble = st.container()
    shell.link("outlook", _("See the outlook"))
    with trouble:  # filled last, so that nothing waits for it
        outlook.next_trouble(workspace)


def _stock(workspace: Workspace) -> None:
    application = workspace.mill.application
    subtitle(_("Stock"))
    with st.container(horizontal=True, gap="large"):
        stock.show_totals(workspace)
        if application.bales_ordered:
            lasts = sum(application.stock.values()) / application.bales_ordered
            st.metric(
                _("Applications it lasts"),
                number(lasts, 1),
                help=_("The free bales, divided by those of the next application's orders."),
                width="content",
            )
    shell.link("data", _("Receive a delivery, or find a bale"))


def _last_release(mill: Mill, summaries: Sequence[Summary]) -> None:
    subtitle(_("The last release"))
    next_number = md(_("The next application is number {number:d}.", number=mill.number))
    if not summaries:
        st.markdown(f"{_('Nothing has been released yet.')} {next_number}")
        return
    last = summaries[-1]
    st.markdown(md(in_brief(last)))
    if last.breaches:
        st.markdown(f":material/warning: {md(_('Breaches in this release: {count}.', count=last.breaches))}")
    if last.unlaid:
        st.markdown(md(_("Not yet known to be laid: {count}.", count=n_mixes(last.unlaid))))
    st.markdown(next_number)
    shell.link("released", _("Print it, check it on the floor, or return mixes"))

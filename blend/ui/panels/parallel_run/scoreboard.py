"""The parallel run: what would convince the mill, the scorecard, and the closing report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from blend.i18n import Text, _, shown
from blend.mill.commands.choice import sample_mill
from blend.mill.commands.desk import Command
from blend.mill.commands.setting_up import set_options
from blend.mill.parallel import own_track, scoreboard
from blend.mill.parallel.decision import Decision
from blend.mill.parallel.scoreboard import GROUPINGS
from blend.mill.parallel.simulated import simulated_run
from blend.mill.state import Criteria
from blend.mill.summary import WHOLE_MILL, Scores, Summary
from blend.mill.views import listings
from blend.mill.views.closing_report import INTERVALS, SAME_DAY, SIMULATED, closing_report, outdated_note
from blend.mill.views.figures import score_over_time
from blend.reports.listings.scorecard_listing import scorecard_listing
from blend.studies import scorecard
from blend.ui import shell, work
from blend.ui.charts import show_chart
from blend.ui.panels.compare import comparison, control
from blend.ui.panels.plan.result import status_box
from blend.ui.state import Workspace
from blend.ui.widgets import (
    bound,
    choose,
    download,
    md,
    prose_table,
    remembered,
    section,
    show_listing,
    show_scorecard,
    subtitle,
)

_BOXES = {"adopt": "ok", "do not adopt": "breaches", "too early": "idle"}


def criteria_form(workspace: Workspace, is_new: bool) -> None:
    criteria, is_locked = workspace.mill.criteria, not workspace.may(Command.OPTIONS)
    fields = {
        "applications": (_("Applications to run"), 1),
        "more_breaches": (_("More breaches allowed"), 0),
        "more_change_pct": (_("More change allowed (%)"), 0),
        "more_lots_pct": (_("More lots allowed (%)"), 0),
    }

    def store(**typed: int) -> None:
        workspace.run(set_options, criteria=replace(criteria, written_at=workspace.mill.number, **typed))

    def store_one(name: str, value: int) -> None:
        store(**{name: value})

    for _open in section(_("What would convince us"), "criteria", is_new):
        st.caption(_("Write it down before the run. At 0, the model must do at least as well as the team."))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for name, (label, least) in fields.items():
                bound(
                    st.number_input,
                    label,
                    name,
                    getattr(criteria, name),
                    partial(store_one, name),
                    min_value=least,
                    max_value=1000,
                    disabled=is_locked,
                    width=190,
                )
            st.button(_("Keep these"), on_click=store, disabled=is_locked or bool(criteria.written_at))


def show_sample_run(workspace: Workspace) -> bool:
    """Returns False if the sample has no simulated team."""
    if workspace.mill.history or not (source := comparison.simulated_source(workspace)):
        return False
    st.warning(md(SIMULATED), icon=":material/science:")
    job = partial(simulated_run, tuple(source.history), sample_mill(workspace.mill.sample).settings)
    if releases := work.result("simulated-run", source.token, job):
        show_run(
            workspace, releases, replace(workspace.mill.criteria, applications=len(releases)), simulated=True
        )
    return True


def show_run(
    workspace: Workspace, releases: Sequence[Summary], criteria: Criteria, simulated: bool = False
) -> None:
    mill, decision = workspace.mill, Decision(scoreboard.same_day(releases), criteria)
    _show_verdict(decision)
    with st.container(horizontal=True, vertical_alignment="center"):
        help = _("Its first page says what was met and what follows, for a director to sign.")
        download(
            _("Download the closing report"),
            _("closing-report.html"),
            lambda: closing_report(mill, decision, simulated),
            help,
            mime="text/html",
            type="primary",
        )
        st.caption(
            md(
                f"{decision.origin} {_('Released from the model: {share}.', share=shown(scoreboard.released_pct(decision.pairs), 0, '%'))}"
            )
        )
    prose_table(listings.findings_listing(decision))
    summaries = [pair.summary for pair in decision.pairs]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        tracks = {"same": _("Same day, same stock")} | (
            {} if simulated else {"own": _("The model's own track")}
        )
        help = _(
            "On the same day both sides have the same stock and previous mixes. On its own track the model lives with all its earlier choices."
        )
        track = choose(_("Comparison"), "board-track", tracks, help, width=230)
        names = {WHOLE_MILL: _("The whole mill")} | {
            scope: f"{GROUPINGS[scope[0]]} {scope[1]}" for scope in scoreboard.scopes(summaries)
        }
        help = _("Drift is shown for the whole mill only, as all plants and blends draw on one stock.")
        scope = choose(_("Plant or blend"), "board-scope", names, help, width=230)
        period = _period(summaries)
    model = (
        _own_track(workspace, summaries)
        if track == "own"
        else {each.number: each.model_scores for each in summaries}
    )
    if not (pairs := scoreboard.paired(period, model, scope)):
        st.info(_("No application in this period has both sides' mixes."))
        return
    sides = scoreboard.totals(pairs)
    show_scorecard(scorecard_listing(listings.sides_named(*sides, simulated), mill.currency))
    if track == "same":
        st.caption(md(SAME_DAY))
        control.team_beside_model(mill, releases, period)
    for _open in section(_("Application by application"), "board-detail"):
        rows = {str(row.title): row for row in scorecard.rows_for(sides)}
        show_chart(
            score_over_time(
                pairs,
                rows[
                    choose(
                        _("Score"),
                        "board-score",
                        {name: name for name in rows},
                        _("The score that the chart shows."),
                        width=420,
                    )
                ],
            ),
            "scoreboard",
        )
        subtitle((differences := listings.differences_listing(pairs)).title)
        prose_table(differences)
        st.caption(md(INTERVALS))
        by = choose(
            _("Break down by"), "board-by", GROUPINGS, _("A row for each plant, blend or period."), "blend"
        )
        show_listing(listings.groups_listing(by, scoreboard.grouped(period, model, scope, by)))


def _show_verdict(decision: Decision) -> None:
    st.subheader(md(scorecard.headline(*decision.sides)), anchor=False)
    status_box(
        _BOXES[decision.outcome],
        Text("{figures} {so_far}", figures=decision.verdict, so_far=decision.warehouse_work),
    )
    if decision.to_go:
        st.progress(len(decision.pairs) / decision.criteria.applications)
    if note := outdated_note(decision.pairs):
        st.warning(md(note), icon=":material/history:")


def _period(summaries: Sequence[Summary]) -> Sequence[Summary]:
    first, last = summaries[0].number, summaries[-1].number
    if first == last:
        return summaries
    key, help = f"board-period-{first}-{last}", _("The first and last application that count.")
    start, end = remembered(
        st.slider, _("Applications"), key, (first, last), min_value=first, max_value=last, help=help
    )
    return [summary for summary in summaries if start <= summary.number <= end]


def _own_track(workspace: Workspace, summaries: Sequence[Summary]) -> dict[int, Scores]:
    ledger, first = workspace.ledger, summaries[-comparison.MOST_RELEASES :][0].number
    tokens = tuple(summary.token for summary in summaries)
    return (
        work.result(
            "own-track", tokens, lambda progress: own_track.own_scores(ledger.records(first), progress)
        )
        or {}
    )


def show_latest(workspace: Workspace, summaries: Sequence[Summary]) -> None:
    """For the Home page."""
    if pairs := scoreboard.same_day(summaries):
        _show_verdict(Decision(pairs, workspace.mill.criteria))
        shell.link("parallel_run", _("See the scoreboard"))

"""The parallel run's running score."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from blend.i18n import _, shown
from blend.mill.parallel import own_track, scoreboard
from blend.mill.parallel.scoreboard import GROUPINGS, Pair
from blend.mill.storage.ledger import Ledger
from blend.mill.summary import WHOLE_MILL, Scores, Summary
from blend.mill.views import listings
from blend.mill.views.figures import score_over_time
from blend.studies.story import DRIFT_MEANING
from blend.ui import shell, work
from blend.ui.charts import show_chart
from blend.ui.panels.compare import control
from blend.ui.widgets import choose, md, prose_table, remembered, subtitle, table


def show_scoreboard(ledger: Ledger, releases: Sequence[Summary]) -> None:
    """Only the releases with a team are scored. The model's own track runs through the others too."""
    summaries = [summary for summary in releases if summary.team]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        tracks = {"same": _("Same day, same stock"), "own": _("The model's own track")}
        help = _(
            "On the same day both sides have the same stock and previous mixes. On its own track the model lives with all its earlier choices."
        )
        track = choose(_("Comparison"), "board-track", tracks, help, width=230)
        names = {WHOLE_MILL: _("The whole mill")} | {
            scope: f"{GROUPINGS[scope[0]]} {scope[1]}" for scope in scoreboard.scopes(summaries)
        }
        scope = choose(
            _("Plant or blend"),
            "board-scope",
            names,
            _("Drift is shown for the whole mill only, as all plants and blends draw on one stock."),
            width=230,
        )
        period = _period(summaries)
    model = (
        _own_track(ledger, releases)
        if track == "own"
        else {summary.number: summary.model for summary in summaries}
    )
    if not (pairs := scoreboard.paired(period, model, scope)):
        st.info(_("No application in this period has both sides' mixes."))
        return
    whole_mill = scope == WHOLE_MILL
    if whole_mill:
        st.subheader(md(scoreboard.headline(pairs)), anchor=False)
        st.caption(md(DRIFT_MEANING))
    show_totals(pairs, whole_mill)
    _mark_outdated(pairs)
    left, right = st.columns(2)
    with left:
        differences = listings.differences_listing(pairs, whole_mill)
        subtitle(differences.title)
        prose_table(differences)
        st.caption(
            _(
                "The interval treats applications as independent. Neighbouring days are alike, so read it as a little too narrow."
            )
        )
    with right:
        scores = listings.score_names(whole_mill)
        score = choose(_("Score"), "board-score", scores, _("The score that the chart shows."))
        show_chart(score_over_time(pairs, score, scores[score]), "scoreboard")
    by = choose(
        _("Break down by"), "board-by", GROUPINGS, _("A row for each plant, blend or period."), "blend"
    )
    groups = listings.groups_listing(by, scoreboard.grouped(period, model, scope, by), whole_mill)
    subtitle(groups.title)
    table(groups)
    control.team_beside_model(ledger.mill(), releases, period)


def _mark_outdated(pairs: Sequence[Pair]) -> None:
    if numbers := [pair.summary.number for pair in pairs if pair.summary.outdated]:
        text = _(
            "These applications were planned and scored on previous mixes that were corrected afterwards, so their mix change, steps and breaches may be off: {numbers:d}.",
            numbers=numbers,
        )
        st.warning(md(text), icon=":material/history:")


def _period(summaries: Sequence[Summary]) -> Sequence[Summary]:
    first, last = summaries[0].number, summaries[-1].number
    if first == last:
        return summaries
    key, help = f"board-period-{first}-{last}", _("The first and last application that count.")
    start, end = remembered(
        st.slider, _("Applications"), key, (first, last), min_value=first, max_value=last, help=help
    )
    return [summary for summary in summaries if start <= summary.number <= end]


def _own_track(ledger: Ledger, summaries: Sequence[Summary]) -> dict[int, Scores]:
    if len(own_track.own_scores(ledger, summaries)) < len(summaries):
        work.result(
            "own-track",
            (ledger, ledger.journal(1)[0].token),  # it writes to this file, as it is now
            lambda progress: own_track.catch_up(ledger, progress),
        )
    return own_track.own_scores(ledger, summaries)


def show_totals(pairs: Sequence[Pair], whole_mill: bool = True) -> None:
    team, model = (
        scoreboard.total([pair.team for pair in pairs]),
        scoreboard.total([pair.model for pair in pairs]),
    )
    names = {
        "drift": _("Model's drift"),
        "mix_change": _("Model's mix change"),
        "largest_step": _("Model's largest step"),
        "breaches": _("Model's breaches"),
    }
    with st.container(horizontal=True):
        for score in listings.score_names(whole_mill):
            model_value, team_value = (
                shown(getattr(side, score), int(score != "breaches"), "%" * (score == "mix_change"))
                for side in (model, team)
            )
            st.metric(
                names[score],
                model_value,
                md(_("Team: {value}", value=team_value)),
                delta_color="off",
                delta_arrow="off",
            )
        count = _("Applications: {count}", count=len(pairs))
        st.metric(
            _("Released from the model"),
            shown(scoreboard.released_pct(pairs), 0, "%"),
            md(count),
            delta_color="off",
            delta_arrow="off",
            help=_("How often a blend's released mix was the model's."),
        )


def show_latest(summaries: Sequence[Summary]) -> None:
    """Shows on the Home page the same-day comparison so far, if there is one."""
    if pairs := scoreboard.same_day(summaries):
        st.subheader(
            md(_("The parallel run so far. {headline}", headline=scoreboard.headline(pairs))), anchor=False
        )
        st.caption(md(f"{DRIFT_MEANING} {scoreboard.difference(pairs, 'drift').verdict}"))
        show_totals(pairs)
        _mark_outdated(pairs)
        shell.link("parallel_run", _("See the scoreboard"))

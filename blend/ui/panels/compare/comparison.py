"""A replay: where its history comes from, and its detailed charts."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from blend.i18n import Text, _
from blend.mill.commands.choice import SAMPLE_TITLES, sample_mill
from blend.mill.commands.setting_up import history_of
from blend.mill.parallel import exchange
from blend.mill.state import Mill
from blend.mill.summary import Summary
from blend.planning.progress import Progress
from blend.reports.figures import drift, mixes
from blend.reports.listings import replay_listings
from blend.reports.papers.report import (
    DRIFT_CAPTION,
    MEANS_CAPTION,
    PER_100_CAPTION,
    SAMPLE_CAVEATS,
    SCORES_CAPTION,
    STEPS_CAPTION,
    STOCK_CAPTION,
    TOGETHER_CAPTION,
    about_sides,
    blend_sides,
    report,
)
from blend.studies.replay import History, Replay, is_history, replay_history
from blend.studies.replay_summary import MODEL, method_notes
from blend.studies.same_lots import can_simulate, history_to_replay
from blend.ui import work
from blend.ui.charts import show_chart
from blend.ui.state import Workspace
from blend.ui.widgets import (
    bound,
    choose,
    choose_blend,
    choose_characteristic,
    download,
    md,
    prose_table,
    remembered,
    section,
    show_listing,
    show_scorecard,
    subtitle,
)

MOST_RELEASES = 60  # each is read whole and planned again


@dataclass(frozen=True)
class Source:
    """Holds a history to replay, with its name and its caveats."""

    history: History
    token: Hashable
    name: str
    caveats: tuple[Text, ...] = ()


def sample_caveats(mill: Mill) -> tuple[Text, ...]:
    return (SAMPLE_CAVEATS[mill.sample],) if mill.sample in SAMPLE_CAVEATS else ()


def uploaded_source(workspace: Workspace) -> Source | None:
    """The history that came with the mill, or was uploaded to it."""
    mill = workspace.mill
    if (case := history_of(mill)) is None:
        return simulated_source(workspace)
    if mill.sample in SAMPLE_TITLES and mill.history == sample_mill(mill.sample).history:
        return Source(case.applications, mill.history, str(SAMPLE_TITLES[mill.sample]), sample_caveats(mill))
    return Source(case.applications, mill.history, mill.name or _("the uploaded history"))


def simulated_source(workspace: Workspace) -> Source | None:
    """A sample's own season, or the one that a mill expects, until it has releases to replay."""
    mill = workspace.mill
    if mill.sample in SAMPLE_TITLES:
        mill, name = sample_mill(mill.sample), str(SAMPLE_TITLES[mill.sample])
    elif workspace.ledger.summaries():
        return None
    else:
        name = mill.name or _("My mill")
    if not (mill.is_set_up and can_simulate(mill.case)):
        return None
    season = (
        work.result(
            "same-lots", mill.token, lambda progress: history_to_replay(mill.case, mill.settings, progress)
        )
        or ()
    )
    return Source(season, mill.token, name, sample_caveats(mill)) if is_history(season) else None


def choose_source(workspace: Workspace) -> Source | None:
    """Lets the person replay the uploaded history or the mill's own releases, where it has both."""
    uploaded, summaries = uploaded_source(workspace), workspace.ledger.summaries()
    own = _("The uploaded history") if workspace.mill.history else _("The simulated season")
    names = {False: own, True: _("The releases")}
    help = _("Whose applications to replay.")
    if summaries and (not uploaded or choose(_("History"), "compare-source", names, help, width=210)):
        return _released_source(workspace, summaries)
    return uploaded


def _released_source(workspace: Workspace, summaries: Sequence[Summary]) -> Source:
    ledger, recent = workspace.ledger, summaries[-MOST_RELEASES:]
    token = tuple(summary.token for summary in recent)

    def read(_progress: Progress) -> tuple[History, int]:
        records = [record for record in ledger.records(recent[0].number) if record.token in token]
        return exchange.history(records).applications, sum(len(record.from_model) for record in records)

    history, from_model = work.result("releases", token, read) or ((), 0)
    caveats = list(sample_caveats(workspace.mill))
    if from_model:
        caveats.append(
            Text(
                "The mill's side is what was released, which includes mixes of the model's ({count}). The scoreboard keeps the team's apart.",
                count=from_model,
            )
        )
    if len(recent) < len(summaries):
        caveats.append(
            Text(
                "Only the last {count} of {total} releases are replayed.",
                count=len(recent),
                total=len(summaries),
            )
        )
    return Source(history, token, workspace.mill.name or _("the releases"), tuple(caveats))


def choose_mode(workspace: Workspace) -> None:
    modes = {False: _("The model keeps its own stock"), True: _("Restart from the real stock")}
    bound(
        st.selectbox,
        _("Kind of replay"),
        "restart",
        workspace.restart_replay,
        partial(setattr, workspace, "restart_replay"),
        options=list(modes),
        format_func=modes.get,
        help=_(
            "The model can carry its own stock forward under the real movements, or start each application from the stock that the mill really had."
        ),
        width=280,
    )


def replay_of(workspace: Workspace, source: Source) -> Replay | None:
    settings, restart = workspace.settings, workspace.restart_replay
    return work.latest(
        "replay",
        source.token,
        (repr(settings), restart),
        lambda progress: replay_history(source.history, settings, restart, progress),
    )


def download_report(replay: Replay, source: Source) -> None:
    help = _("One file for management, which opens offline and prints on A4.")
    download(
        _("Download the report"),
        _("report.html"),
        lambda: report(replay, source.name, source.caveats),
        help,
        mime="text/html",
        type="primary",
    )


def show_scores(replay: Replay, currency: str) -> None:
    show_scorecard(replay_listings.sides_listing(replay, currency))
    show_listing(replay_listings.applications_listing(replay))
    st.caption("\n".join(f"- {md(text)}" for text in (SCORES_CAPTION, *method_notes(replay))))
    if (troubles := replay_listings.troubles_listing(replay.plans)).rows:
        subtitle(troubles.title)
        with st.container(height=300 if len(troubles.rows) > 4 else "content", border=False):
            prose_table(troubles)


def stock_tab(replay: Replay) -> None:
    with st.container(horizontal=True):
        characteristic = choose_characteristic("compare-characteristic")
        names = {"": _("All blends together"), **{name: name for name in _blends(replay)}}
        blend = choose(_("Blend"), "compare-mixes", names, _("The blend to look at."))
    show_chart(drift.stock_over_time(replay, characteristic), "stock", str(STOCK_CAPTION))
    sides = blend_sides(replay) if blend else {replay.mill_name: replay.mill, MODEL: replay.model}
    note = about_sides(sides) if blend else str(TOGETHER_CAPTION)
    show_chart(
        mixes.shares_over_time(sides, blend or None, characteristic, replay.settings.by_lot), "mixes", note
    )
    for _open in section(_("Drift, application by application"), "drifts"):
        show_chart(drift.drift_by_application(replay), "drift", str(DRIFT_CAPTION))
        show_chart(drift.drift_by_application(replay, per_100=True), "drift-per-100", str(PER_100_CAPTION))
    for _open in section(_("The largest step of each mix"), "steps"):
        sides = blend_sides(replay)
        show_chart(
            mixes.step_heat_map(sides, replay.settings.max_step),
            "steps",
            f"{STEPS_CAPTION} {about_sides(sides)}",
        )
        for listing in replay_listings.stand_in_listings(replay):
            show_listing(listing)


def _blends(replay: Replay) -> list[str]:
    return list(dict.fromkeys(blend for outcome in replay.model.outcomes.values() for blend in outcome.mixes))


def means_tab(replay: Replay) -> None:
    with st.container(horizontal=True):
        blend = choose_blend("compare-blend", _blends(replay))
        help = _(
            "The trade's rule of thumb: a larger change in mean micronaire from one mix to the next risks stripes."
        )
        threshold = remembered(
            st.number_input,
            _("Flag a micronaire change above"),
            "stripe-risk",
            mixes.STRIPE_RISK,
            min_value=0.0,
            max_value=2.0,
            step=0.01,
            width=260,
            help=help,
        )
    sides = blend_sides(replay)
    show_chart(
        mixes.means_over_time(sides, blend, threshold),
        "means",
        f"{MEANS_CAPTION} {about_sides(sides)}",
    )

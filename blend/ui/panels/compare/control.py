"""Control charts over several applications: on Compare, Released, the scoreboard and the outlook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from blend.domain.readings import Target, reading_called
from blend.domain.targets import targets_in_force
from blend.i18n import _
from blend.mill.state import Mill
from blend.mill.summary import Summary
from blend.reports.figures import control
from blend.reports.figures.control import Side, side_of_releases, side_of_track
from blend.reports.figures.readings import AS_MILL, AS_MODEL, AS_PLANNED, AS_RELEASED
from blend.studies.outlook import Outlook
from blend.studies.replay import Replay
from blend.studies.same_lots import DESCRIPTION
from blend.ui.charts import show_chart
from blend.ui.widgets import choose, choose_blend, md, show_listing


def readings_tab(replay: Replay) -> None:
    sides = control.replay_sides(replay)
    if len(sides) < 2:
        st.info(
            _(
                "To see the mill's mixes by their readings, upload a past season on Data: the opening bale list, the deliveries and the bales issued to each mix."
            )
        )
    _show(sides, "compare", str(DESCRIPTION) if replay.mill_is_simulated else "")


def has_readings(summaries: Sequence[Summary]) -> bool:
    return any(summary.means.get("released") for summary in summaries)


def released_chart(mill: Mill, summaries: Sequence[Summary], outlook: Outlook | None) -> None:
    sides = [
        side_of_releases(_("Released mixes"), AS_RELEASED, summaries, "released", partial(_targets, mill))
    ]
    if outlook:
        sides.append(side_of_track(_("Outlook (not released)"), AS_PLANNED, outlook.track, continues=True))
    _show(sides, "released", _todays_targets())


def team_beside_model(mill: Mill, releases: Sequence[Summary], period: Sequence[Summary]) -> None:
    """Both on the same day and stock. `releases` also has those outside the period, which its mixes step from."""
    shown = {summary.number for summary in period if summary.means.get("team")}
    sides = [
        side_of_releases(name, look, releases, whose, partial(_targets, mill), shown.__contains__)
        for name, look, whose in ((_("Team"), AS_MILL, "team"), (_("Model"), AS_MODEL, "model"))
    ]
    note = _(
        "On each day, both sides' first mix steps from the last mix that was released. Where the team gave only piles, the planner chose its bales, so its real mixes may have been less steady."
    )
    _show(sides, "board", f"{note} {_todays_targets()}")


def outlook_chart(outlook: Outlook, blend: str) -> None:
    _show([side_of_track(_("Outlook (not released)"), AS_PLANNED, outlook.track)], "outlook", blend=blend)


def _targets(mill: Mill, blend: str) -> Mapping[str, Target]:
    if blend not in mill.blends:
        return {}
    in_force = targets_in_force(mill.application, mill.settings, mill.blends[blend])
    return {**mill.blends[blend].targets, **in_force}  # the stock may no longer have a reading


def _todays_targets() -> str:
    return _("Past mixes are held against the mill's targets of today.")


def _show(sides: Sequence[Side], key: str, note: str = "", blend: str | None = None) -> None:
    readings = control.readings_by_blend(sides)
    if not readings or (blend and blend not in readings):
        return
    with st.container(horizontal=True):
        blend = blend or choose_blend(f"{key}-control-blend", list(readings))
        titles = {reading: reading_called(reading).title for reading in readings[blend]}
        reading = choose(_("Reading"), f"{key}-reading", titles, _("The reading that the chart shows."))
    jump = _("A jump is a change of the mean, from one mix to the next, beyond the step allowed.")
    show_chart(control.control_chart(sides, blend, reading), f"{key}-readings", jump)
    if note:
        st.caption(md(note))
    show_listing(control.steadiness_listing(sides, blend))

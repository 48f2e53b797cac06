"""Runs long work once for all browsers, with progress and a way to cancel."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import Text, _
from blend.mill.drafts.workday import Sides
from blend.planning.progress import Progress
from blend.ui.kept_results import KeptResults
from blend.ui.state import Workspace
from blend.ui.widgets import md

T = TypeVar("T")

KEPT_MEGABYTES = 256
KEPT_REQUESTS = 40  # by each tab
CANCEL_AFTER_SECONDS = 1.0
REPORT_EVERY_SECONDS = 0.2  # the browser draws the page again for each report


def _most_bytes() -> int:
    given = os.environ.get("BLEND_KEPT_MB", "")
    return (int(given) if given.isdecimal() else KEPT_MEGABYTES) * 2**20


RESULTS = KeptResults(_most_bytes())


def result(name: str, key: Hashable, job: Callable[[Progress], T]) -> T | None:
    """Runs the job once for all who give this key, and returns its result, or None if the person cancelled.

    The key must name all that the result depends on, and the language too if it holds translated words.
    Any click interrupts the job when it next reports progress.
    """
    slot = st.empty()
    if found := RESULTS.find((name, key)):
        kept: T = found[0]
        return kept
    if st.session_state.get("cancelled") == (name, key):
        with slot.container():
            st.info(_("Cancelled. There is no result for these settings yet."))
            st.button(
                _("Start again"), key=f"again-{name}", on_click=st.session_state.pop, args=("cancelled",)
            )
        return None
    return _with_progress(slot, name, key, job)


def latest(
    name: str, data: Hashable, controls: Hashable, job: Callable[[Progress], T], start: str = ""
) -> T | None:
    """Returns the last result of work too slow to follow every control, and says if it is out of date.

    With `start`, even the first run waits for a click on a button of that name.
    """
    asked: dict[Hashable, Hashable] = st.session_state.setdefault("asked", {})
    for oldest in list(asked)[:-KEPT_REQUESTS]:
        del asked[oldest]
    if RESULTS.find((name, (data, controls))) or not (start or (name, data) in asked):
        asked[name, data] = controls
    if asked.get((name, data)) == controls:
        return result(name, (data, controls), job)
    found = RESULTS.find((name, (data, asked.get((name, data)))))
    earlier: T | None = found[0] if found else None
    with st.container(horizontal=True, vertical_alignment="center"):
        if earlier is not None:
            st.warning(_("This result is for earlier settings."), icon=":material/history:")
        label = start if start and earlier is None else _("Update")
        st.button(
            label,
            key=f"run-{name}",
            type="primary",
            on_click=asked.__setitem__,
            args=((name, data), controls),
        )
    return earlier


def _with_progress(slot: Any, name: str, key: Hashable, job: Callable[[Progress], T]) -> T:
    row = slot.container(horizontal=True, vertical_alignment="bottom")
    bar, began, offered = row.progress(0.0, _("Working…")), time.monotonic(), False
    reported = began

    def report(done: float, doing: Text) -> None:
        nonlocal offered, reported
        if time.monotonic() - reported > REPORT_EVERY_SECONDS:
            reported = time.monotonic()
            bar.progress(min(max(done, 0.0), 1.0), md(doing))
        if not offered and time.monotonic() - began > CANCEL_AFTER_SECONDS:
            offered = True
            row.button(
                _("Cancel"),
                key=f"cancel-{name}",
                on_click=st.session_state.update,
                kwargs={"cancelled": (name, key)},
            )

    job_result = RESULTS.get((name, key), job, report)
    slot.empty()
    return job_result


def _as_on_screen(name: str, key: Hashable, job: Callable[[Progress], T]) -> T | None:
    """A search that ends at its time limit may not repeat, so the tab holds on to the mixes that it shows."""
    shown: dict[str, tuple[Hashable, Any]] = st.session_state.setdefault("on-screen", {})
    if name in shown and shown[name][0] == key:
        st.empty()  # in the progress bar's place, so that nothing below it is drawn anew
        held: T = shown[name][1]
        return held
    if (job_result := result(name, key, job)) is not None:
        shown[name] = key, job_result
    return job_result


def model_plan(workspace: Workspace) -> Plan | None:
    return _as_on_screen("plan", workspace.day.model_key, workspace.day.model_plan)


def sides(workspace: Workspace) -> Sides | None:
    """The mixes on screen, with all that was typed. None if the person cancelled."""
    day = workspace.day
    if (model := model_plan(workspace)) is None:
        return None
    return _as_on_screen("sides", day.sides_key, lambda progress: day.sides(model, progress))

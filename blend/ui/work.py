"""Runs long work once, with progress and a way to cancel."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import Text, _
from blend.mill.workday import Sides
from blend.planning.progress import Progress
from blend.ui.state import Workspace
from blend.ui.widgets import md

T = TypeVar("T")

KEPT_RESULTS = 40
CANCEL_AFTER_SECONDS = 1.0


def _results() -> dict[Hashable, Any]:
    results: dict[Hashable, Any] = st.session_state.setdefault("results", {})
    return results


def result(name: str, key: Hashable, job: Callable[[Progress], T]) -> T | None:
    """Runs the job once for each key, and returns its result, or None if the person cancelled.

    Any click interrupts the job when it next reports progress.
    """
    results, slot = _results(), st.empty()
    if (name, key) in results:
        results[name, key] = results.pop((name, key))  # now the most recent
    elif st.session_state.get("cancelled") == (name, key):
        with slot.container():
            st.info(_("Cancelled. There is no result for these settings yet."))
            st.button(
                _("Start again"), key=f"again-{name}", on_click=st.session_state.pop, args=("cancelled",)
            )
        return None
    else:
        results[name, key] = _with_progress(slot, name, key, job)
        if len(results) > KEPT_RESULTS:
            del results[next(iter(results))]
    job_result: T = results[name, key]
    return job_result


def latest(
    name: str, data: Hashable, controls: Hashable, job: Callable[[Progress], T], start: str = ""
) -> T | None:
    """Returns the last result of work too slow to follow every control, and says if it is out of date.

    With `start`, even the first run waits for a click on a button of that name.
    """
    asked: dict[Hashable, Hashable] = st.session_state.setdefault("asked", {})
    if (name, (data, controls)) in _results() or not (start or (name, data) in asked):
        asked[name, data] = controls
    if asked.get((name, data)) == controls:
        return result(name, (data, controls), job)
    earlier: T | None = _results().get((name, (data, asked.get((name, data)))))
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

    def report(done: float, doing: Text) -> None:
        nonlocal offered
        bar.progress(min(max(done, 0.0), 1.0), md(doing))
        if not offered and time.monotonic() - began > CANCEL_AFTER_SECONDS:
            offered = True
            row.button(
                _("Cancel"),
                key=f"cancel-{name}",
                on_click=st.session_state.update,
                kwargs={"cancelled": (name, key)},
            )

    job_result = job(report)
    slot.empty()
    return job_result


def model_plan(workspace: Workspace) -> Plan | None:
    return result("plan", workspace.day.model_key, workspace.day.model_plan)


def sides(workspace: Workspace) -> Sides | None:
    """The mixes on screen, with all that was typed. None if the person cancelled."""
    day = workspace.day
    if (model := model_plan(workspace)) is None:
        return None
    return result("sides", day.sides_key, lambda progress: day.sides(model, progress))

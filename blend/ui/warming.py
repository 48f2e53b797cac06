"""Prepares the samples in the background, so that no visitor waits for the demo."""

from __future__ import annotations

import atexit
import contextlib
import gc
import os
import threading
from concurrent.futures import CancelledError

from blend.i18n import Text, speaking
from blend.mill.commands.choice import SAMPLE_TITLES, sample_mill
from blend.mill.commands.setting_up import history_of
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Workday
from blend.planning.progress import Progress, silent
from blend.reports.figures.story import story_charts
from blend.studies.replay import replay_history
from blend.studies.same_lots import history_to_replay
from blend.studies.story import story_of
from blend.ui.work import RESULTS

SWITCH = "BLEND_WARM_UP"  # set to 0, nothing is prepared
LAST_STEP_SECONDS = 3.0

_started, _ending = threading.Lock(), threading.Event()


def start() -> None:
    """Only the first call does anything."""
    if os.environ.get(SWITCH) == "0" or not _started.acquire(blocking=False):
        return
    thread = threading.Thread(target=_prepare_all, name="warming", daemon=True)
    thread.start()

    @atexit.register
    def end() -> None:  # or a solver would be cut off with its files open
        _ending.set()
        thread.join(LAST_STEP_SECONDS)


def _unless_ending(_done: float, _doing: Text) -> None:
    if _ending.is_set():
        raise CancelledError


def _prepare_all() -> None:
    with contextlib.suppress(CancelledError):
        for name in SAMPLE_TITLES:
            prepare(name, _unless_ending)
            gc.collect()
            gc.freeze()  # the collector need not walk the libraries and the sample again while people wait


def prepare(sample: str, progress: Progress = silent) -> None:
    """Works out what Home shows of an untouched sample, under the keys that Home asks for."""
    mill = sample_mill(sample)
    day = Workday(mill, Draft(mill.number))
    RESULTS.prepare(("plan", day.model_key), day.model_plan, progress)
    if case := history_of(mill):
        history = case.applications
    else:
        history = tuple(
            RESULTS.prepare(
                ("same-lots", mill.token),
                lambda report: history_to_replay(mill.case, mill.settings, report),
                progress,
            )
        )
    replay = RESULTS.prepare(
        ("replay", (mill.history or mill.token, (repr(day.settings), False))),
        lambda report: replay_history(history, day.settings, False, report),
        progress,
    )
    with speaking("pt_BR"):  # the first chart loads most of Plotly, and the first word the catalogue
        if story := story_of(replay):
            story_charts(story)

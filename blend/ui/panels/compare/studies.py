"""The studies on a history. Each replays it several times, so each waits for a click."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from blend.domain.settings import CHOICES
from blend.i18n import _, number
from blend.reports.figures.drift import rounding_cost, trials_chart
from blend.reports.listings.replay_listings import trials_listing
from blend.studies import sweeps
from blend.studies.replay import Replay
from blend.ui import work
from blend.ui.charts import show_chart
from blend.ui.panels.compare.comparison import Source
from blend.ui.state import Workspace
from blend.ui.widgets import md, remembered, section, table

STEPS = (2.5, 5.0, 7.5, 10.0, 12.5, 15.0, 20.0, 30.0)


def studies_tab(workspace: Workspace, source: Source, replay: Replay) -> None:
    def study(
        name: str,
        title: str,
        label: str,
        options: Mapping[Any, object],
        default: list[Any],
        run: Callable[..., list[sweeps.Trial]],
        help: str,
    ) -> Sequence[sweeps.Trial]:
        st.subheader(title, anchor=False)
        st.caption(md(help))
        shown = {value: str(text) for value, text in options.items()}
        chosen = remembered(
            st.pills,
            label,
            f"study-{name}",
            default,
            options=list(shown),
            format_func=shown.get,
            selection_mode="multi",
            help=help,
        )
        settings, restart = workspace.settings, workspace.restart_replay
        trials = chosen and work.latest(
            name,
            source.token,
            (repr(settings), restart, tuple(chosen)),
            lambda progress: run(source.history, settings, restart, chosen, progress),
            start=_("Run this study"),
        )
        if trials:
            listing = trials_listing(title, trials)
            show_chart(trials_chart(trials, listing), name)
            table(listing)
        return trials or []

    steps = {step: number(step) for step in STEPS}
    if trials := study(
        "steps",
        _("Which step?"),
        _("Steps to try (points)"),
        steps,
        [5.0, 10.0, 15.0],
        sweeps.sweep_steps,
        _("A wider step lets the mixes follow the stock, and lets them change more."),
    ):
        step = sweeps.smallest_clean_step(trials)
        st.info(
            _("None of the steps tried completes the history without a breach.")
            if step is None
            else _(
                "The smallest step tried that completes the history with no breach is {step} points.",
                step=step,
            )
        )
    study(
        "methods",
        _("Which method?"),
        _("Methods to try"),
        CHOICES["method"],
        ["round", "best"],
        sweeps.compare_methods,
        _(
            "Round ignores the rules when it rounds; Best keeps them. Exact may take the whole time limit for each application."
        ),
    )
    sizes = {size: size for size in (1, 2, 3, 4)}
    study(
        "merged",
        _("Fewer, larger applications?"),
        _("Applications planned at a time"),
        sizes,
        [1, 2, 3],
        sweeps.compare_merged,
        _(
            "Neighbouring applications are planned as one, as if the bales that arrived between them had been there from the start."
        ),
    )
    for _open in section(_("What do whole bales cost?"), "whole-bales") if not replay.settings.by_lot else ():
        show_chart(rounding_cost(replay), "relaxation")

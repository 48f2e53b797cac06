"""A replay's story, as Home and Compare tell it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from blend.i18n import _
from blend.reports.figures import control
from blend.reports.figures.story import story_charts
from blend.studies.replay import Replay, gaps
from blend.studies.replay_summary import unproven
from blend.studies.scorecard import headline
from blend.studies.story import claims, story_of
from blend.ui.charts import show_chart
from blend.ui.panels.compare.comparison import Source
from blend.ui.widgets import md, subtitle

LEAD_HEIGHT = 380


def show_story(replay: Replay, source: Source, explained: Callable[[], None] = lambda: None) -> None:
    """One picture and three figures come before any paragraph."""
    st.subheader(md(headline(*replay.tallies)), anchor=False)
    if story := story_of(replay):
        of_class = [replace(chart, caption=caption) for chart, caption in story_charts(story)]
        lead, *others = *control.story_charts(replay), *of_class  # true means say more than classes do
        lead.figure.update_layout(height=LEAD_HEIGHT)
        picture, figures = st.columns([5, 2], gap="medium")
        with picture:
            show_chart(lead, "story")
        with figures:
            for claim in claims(story):
                with st.container(border=True, gap=None):
                    st.markdown(
                        f":small[{md(claim.label)}]", help=md(claim.meaning)
                    )  # a metric would cut it off
                    st.metric(md(claim.label), md(claim.value), label_visibility="collapsed")
                    st.caption(md(claim.beside))
        st.caption(md(lead.caption))
        explained()
        subtitle(str(story.headline))
        st.markdown(f"{md(story.meaning)} {md(story.consequence)}")
        for index, (column, chart) in enumerate(zip(st.columns(len(others)), others, strict=True)):
            with column:
                show_chart(chart, f"story-{index}", chart.caption)
    subtitle(_("What is not proven"))
    st.markdown("\n".join(f"- {md(text)}" for text in unproven(replay)))
    for text in (*source.caveats, *gaps(replay)):
        st.caption(md(text))

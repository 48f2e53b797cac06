"""A replay's story, as Home and Compare tell it."""

from __future__ import annotations

import streamlit as st

from blend.i18n import _
from blend.reports.figures import control
from blend.reports.figures.story import story_charts
from blend.studies.replay import Replay, gaps
from blend.studies.replay_summary import drift_headline, unproven
from blend.studies.story import INTRODUCTION, Story, claims, story_of
from blend.ui.charts import show_chart
from blend.ui.panels.compare.comparison import Source
from blend.ui.widgets import md, subtitle


def show_introduction() -> None:
    for column, (title, text) in zip(st.columns([4, 5], gap="medium"), INTRODUCTION.items(), strict=True):
        column.markdown(f"**{md(title)}.** {md(text)}")


def show_scored(replay: Replay, source: Source) -> None:
    """On a parallel run's releases the headline is the scoreboard's. A replay that departs from it says why."""
    if source.scored is None:
        return
    st.subheader(md(source.scored), anchor=False)
    notes = [_("This is the scoreboard's headline: the team against the model, on the same day and stock.")]
    if str(drift_headline(replay.drifts)) != str(source.scored):
        notes.append(
            _(
                "The figures below differ, as they plan every release again, with the settings and the kind of replay on screen, against what was released."
            )
        )
    st.caption(md(" ".join(notes)))


def show_story(replay: Replay, source: Source) -> None:
    if story := story_of(replay):
        for chart in control.story_charts(replay):  # true means say more than classes do
            show_chart(chart, "story-readings", chart.caption)
        _show_class(story)
        _show_claims(story)
    else:
        st.subheader(md(drift_headline(replay.drifts)), anchor=False)
    subtitle(_("What is not proven"))
    st.markdown("\n".join(f"- {md(text)}" for text in unproven(replay)))
    for text in (*source.caveats, *gaps(replay)):
        st.caption(md(text))


def _show_class(story: Story) -> None:
    st.subheader(md(story.headline), anchor=False)
    st.markdown(f"{md(story.meaning)} {md(story.consequence)}")
    for column, key, (chart, caption) in zip(
        st.columns(2), ("story-stock", "story-mixes"), story_charts(story), strict=True
    ):
        with column:
            show_chart(chart, key, caption)


def _show_claims(story: Story) -> None:
    subtitle(_("What is claimed"))
    made = claims(story)
    for column, claim in zip(st.columns(len(made), border=True), made, strict=True):
        column.metric(md(claim.label), str(claim.value))
        column.markdown(f":small[{md(claim.meaning)}]")

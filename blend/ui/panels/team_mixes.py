"""Entering the mixes that the team chose, and seeing them beside the model's."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import streamlit as st

from blend.domain.classes import Bales
from blend.domain.errors import InputError
from blend.domain.explain import explain
from blend.domain.plan import Plan
from blend.i18n import _, language
from blend.mill.drafts import Day
from blend.mill.listings import day_listing
from blend.mill.scores import plan_scores
from blend.reading.dataset import mixes_in, sheets_of
from blend.reading.sheet import MAX_FILE_MB
from blend.studies.manual_rule import manual_plan
from blend.ui import routine
from blend.ui.state import TeamFile, Workspace
from blend.ui.widgets import Records, editor, md, prose_table, show_problems, show_remarks, subtitle


def panel(workspace: Workspace, day: Day, model: Plan) -> None:
    def fill(mixes: Mapping[str, Bales]) -> None:
        day.team |= mixes
        workspace.reset_widgets("team-grid")

    def adopt() -> None:
        fill(model.mixes)
        day.from_model = list(model.mixes)

    st.caption(
        _("Bales in one mix. The team's columns start from the last mixes: type over them, or upload a file.")
    )
    with st.container(horizontal=True):
        with st.popover(_("Upload the team's mixes"), icon=":material/upload:"):
            file = st.file_uploader(
                _("Blend, code, origin and bales in one mix; or the origins across the top"),
                max_upload_size=MAX_FILE_MB,
                key=f"team-file-{day.token}-{workspace.resets['team-grid']}",
            )
        st.button(
            _("The team took the model's"),
            on_click=adopt,
            help=_("Copy the model's mixes into the team's columns."),
        )
        if routine.is_practice(workspace):
            st.button(
                _("Fill in by the simulated manual rule"),
                on_click=lambda: fill(manual_plan(model.application, model.settings).mixes),
                help=_("For practice only."),
            )
    with st.container():
        if file:
            try:
                mixes, warnings = mixes_in(sheets_of([(file.name, file.getvalue())]), model.application)
            except InputError as error:
                show_problems(error.problems)
            else:
                fill(mixes)
                workspace.team_file = TeamFile(day.token, list(mixes), warnings)
                st.rerun()
        if (team_file := workspace.team_file) and team_file.day_token == day.token:
            st.caption(md(_("Read from the file: {blends}.", blends=team_file.blends or "–")))
            if team_file.warnings:
                show_remarks(team_file.warnings)
    team = day.team_plan(model)
    _grid(workspace, day, team, model)
    _audit(team, model)


def _grid(workspace: Workspace, day: Day, team: Plan, model: Plan) -> None:
    application, blends = model.application, list(model.mixes)
    key = f"team-{day.token}-{hash(workspace.plan_key)}-{language()}-{workspace.resets['team-grid']}"
    if key not in st.session_state:  # the grid keeps its rows, even one whose pile is typed away
        used = {pile for plan in (team, model) for mix in plan.mixes.values() for pile in mix}
        piles = application.scheme.piles_in_order([*application.stock, *used])
        st.session_state[f"{key}-piles"] = sorted(piles, key=lambda pile: pile not in used)
    piles = st.session_state[f"{key}-piles"]

    def store(rows: Records) -> None:
        for index, name in enumerate(blends):
            day.team[name] = {
                pile: int(row[f"team{index}"])
                for pile, row in zip(piles, rows, strict=True)
                if row[f"team{index}"]
            }

    columns: dict[str, Any] = {
        "code": st.column_config.TextColumn(_("Code"), disabled=True, pinned=True),
        "origin": st.column_config.TextColumn(_("Origin"), disabled=True, pinned=True),
        "stock": st.column_config.NumberColumn(_("In stock"), disabled=True),
    }
    rows: Records = [
        {"code": pile.code, "origin": pile.origin, "stock": application.stock.get(pile, 0)} for pile in piles
    ]
    for index, name in enumerate(blends):
        columns[f"team{index}"] = st.column_config.NumberColumn(name, min_value=0, step=1)
        columns[f"model{index}"] = st.column_config.NumberColumn(_("Model"), disabled=True)
        for pile, row in zip(piles, rows, strict=True):
            row |= {f"team{index}": team.mixes[name].get(pile), f"model{index}": model.mixes[name].get(pile)}
    editor(key, rows, columns, store, dict.fromkeys(list(columns)[2:], "Int64"))


def _audit(team: Plan, model: Plan) -> None:
    if faults := team.audit.faults:
        lead = _("The team's mixes cannot be laid as they stand:")
        st.warning("\n".join([lead, *(f"- {md(fault)}" for fault in faults)]), icon=":material/warning:")
    listing = day_listing(plan_scores(team), plan_scores(model))
    subtitle(listing.title)
    prose_table(listing)
    for side, plan in ((_("Team"), team), (_("Model"), model)):
        if breaches := plan.audit.breaches:
            with st.expander(md(_("{side}: breaches ({count})", side=side, count=len(breaches)))):
                st.markdown("\n".join(f"- {md(explain(plan, breach).what)}" for breach in breaches))

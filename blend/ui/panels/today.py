"""The parallel run's daily routine: stock, orders, the team's mixes, and what was released."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from blend.domain.case import Case
from blend.domain.errors import InputError
from blend.domain.explain import verdict
from blend.domain.plan import Plan
from blend.i18n import Text, _, n_bales
from blend.mill import listings, movements
from blend.mill.drafts import Day
from blend.mill.record import Record, faults
from blend.mill.store import Ledger, user_name
from blend.tables.editing import editable_tables
from blend.ui import access, controls, routine, shell, work
from blend.ui.panels import team_mixes, upload
from blend.ui.state import Workspace
from blend.ui.widgets import bound, md, remembered, show_problems, show_remarks, table


def today_tab(workspace: Workspace, ledger: Ledger, day: Day) -> None:
    with st.container():
        if workspace.recorded_message and not day.typed:
            st.success(md(workspace.recorded_message), icon=":material/check_circle:")
        if workspace.just_recorded:  # the button is a long way below
            workspace.just_recorded = False
            st.toast(md(workspace.recorded_message), icon=":material/check_circle:")
        taken = _taken_by_another(workspace, ledger, day)
    last = ledger.last(before=day.number)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = (
            _("Correcting application {number:d}", number=day.number)
            if day.corrects
            else _("Application {number:d}", number=day.number)
        )
        st.header(title, anchor=False)
        bound(
            st.date_input,
            _("Date"),
            "day-date",
            day.date,
            partial(setattr, day, "date"),
            format="DD/MM/YYYY",
            width=140,
            help=_("The day of the application, day first."),
        )

    st.subheader(_("1. Today's stock"), anchor=False)
    with st.container():
        upload.uploader(
            workspace,
            _("The stock report or bale list"),
            _("The blends, limits and previous mixes carry forward by themselves."),
            lambda: routine.carry_previous(workspace),
        )
        if warnings := workspace.case.warnings:
            show_remarks(warnings)
        stock_confirmed = _stock(workspace, day, last)

    st.subheader(_("2. Mixes ordered"), anchor=False)
    controls.orders_row(workspace)
    with st.container():
        newer_previous(workspace)
        for record in ledger.revisions(day.number)[-1:] if day.corrects else filter(None, [last]):
            _changes_since(workspace, record)
    model = _model(workspace, ledger, day)

    if model and model.shortage:
        st.error(md(verdict(model)), icon=":material/error:")
    elif model and not model.mixes:
        st.info(md(verdict(model)))
    elif model:
        st.subheader(_("3. The team's mixes, beside the model's"), anchor=False)
        team_mixes.panel(workspace, day, model)
        st.subheader(_("4. What was released"), anchor=False)
        _release(day, model)
        blocks = faults(day.team_plan(model), model, day.released(model))
        blocks += [] if stock_confirmed else [Text("Upload or confirm today's stock.")]
        blocks += (
            [Text("Somebody else has recorded this application: choose what to do, above.")] if taken else []
        )
        _record_button(workspace, ledger, day, model, blocks)
    with shell.problems_shown():
        routine.keep_draft(workspace, day)


def _model(workspace: Workspace, ledger: Ledger, day: Day) -> Plan | None:
    """Returns the model's plan. A correction that leaves the inputs alone keeps the plan of that day."""
    stored = ledger.revisions(day.number)[day.corrects - 1 : day.corrects] if day.corrects else []
    for plan in (record.model for record in stored):
        if (replace(plan.application, following=None), plan.settings) == (
            replace(workspace.application, following=None),
            workspace.settings,
        ):
            return plan
    return work.model_plan(workspace)


def _taken_by_another(workspace: Workspace, ledger: Ledger, day: Day) -> bool:
    revisions = ledger.revisions(day.number)
    if len(revisions) <= day.corrects:
        return False
    if any(record.token == day.token for record in revisions):  # a second click cut the first one's run short
        _recorded(workspace, day)
        st.rerun()
    other = revisions[-1]
    text = _(
        "{person} recorded application {number:d} on {when}. Nothing that you typed is lost.",
        person=other.author,
        number=day.number,
        when=listings.when(other),
    )
    st.warning(md(text), icon=":material/group:")

    def as_next() -> None:
        day.number, day.corrects = (ledger.last() or other).number + 1, 0
        routine.carry_previous(workspace)

    with st.container(horizontal=True):
        st.button(_("Make mine a correction of it"), on_click=setattr, args=(day, "corrects", other.revision))
        st.button(_("Make mine the next application"), on_click=as_next)
        st.button(_("Discard mine"), on_click=routine.finish_day, args=(workspace,))
    return True


def _stock(workspace: Workspace, day: Day, last: Record | None) -> bool:
    """Shows the movement since the last record, and returns whether the stock may be recorded."""
    application = workspace.application
    held = n_bales(sum(application.stock.values()))
    if last is None:
        st.caption(
            md(
                _(
                    "In stock: {count}. The first record takes the blends, limits and previous mixes of the data in use.",
                    count=held,
                )
            )
        )
        return True
    moved = movements.implied(last, application)
    came, went = movements.in_and_out(moved)
    summary = _(
        "In stock: {count}. Since application {number:d}, besides its mixes, {came} came in and {went} went out.",
        count=held,
        number=last.number,
        came=came,
        went=went,
    )
    if moved:
        with st.expander(md(summary)):
            table(listings.movements_listing(moved), width="content")
    else:
        st.caption(md(summary))
    if doubt := movements.query(last, application):
        st.warning(md(doubt), icon=":material/help:")
        label = _("I have checked: this stock is right")
    elif moved or workspace.dataset.has_own("stock", "bale_list") or day.corrects:
        return True
    else:
        label = _("No report today: use the stock that was left")
    key = f"confirm-{day.token}-{hash(frozenset(application.stock.items()))}"
    return bool(remembered(st.checkbox, label, key, False))


def newer_previous(workspace: Workspace) -> None:
    if newer := routine.newer_previous(workspace):
        text = _(
            "The previous mixes in use are not the ledger's last ones for: {blends}.", blends=list(newer)
        )
        _notice(text, _("Use the ledger's"), "ledger-previous", partial(routine.carry_previous, workspace))


def _notice(text: str, remedy: str, key: str, mend: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(md(text), icon=":material/history:")
        st.button(remedy, key=key, on_click=mend)


def _changes_since(workspace: Workspace, last: Record) -> None:
    """Shows what changed since the last record, so that a what-if is not recorded unseen."""
    if (changes := listings.rule_changes(last.application, workspace.application)).rows:
        tables = editable_tables(Case((replace(last.next_application, number=workspace.application.number),)))
        text = _("The blends or limits differ from the last record's. Recording dates the change.")
        _notice(
            text,
            _("Use the ledger's"),
            "ledger-limits",
            lambda: workspace.edit({name: tables[name] for name in ("blends", "limits")}),
        )
        table(changes, width="content")
    if workspace.settings != last.model.settings:
        text = _("The settings differ from the last record's.")
        _notice(
            text,
            _("Use the ledger's"),
            "ledger-settings",
            partial(setattr, workspace, "settings", last.model.settings),
        )


def _release(day: Day, model: Plan) -> None:
    def store(name: str, from_model: bool) -> None:
        day.from_model = [other for other in day.from_model if other != name] + [name] * from_model

    sides = {False: _("Team"), True: _("Model")}
    with st.container(horizontal=True):
        for name in model.mixes:
            help = _("Whose mix of this blend went to the opener.")
            bound(
                st.segmented_control,
                name,
                f"released-{name}",
                name in day.from_model,
                partial(store, name),
                options=list(sides),
                format_func=sides.get,
                required=True,
                help=help,
            )
    day.author = access.signed_in() or day.author or (user_name() if access.is_local() else "")
    with st.container(horizontal=True):
        bound(
            st.text_input,
            _("Note"),
            "day-note",
            day.note,
            partial(setattr, day, "note"),
            max_chars=2000,
            help=_("Why this choice was made, or what is being corrected."),
        )
        bound(
            st.text_input,
            _("Recorded by"),
            "day-author",
            day.author,
            partial(setattr, day, "author"),
            max_chars=200,
            width=260,
            disabled=bool(access.signed_in()),
            help=_("Your name, kept with the record."),
        )


def _record_button(workspace: Workspace, ledger: Ledger, day: Day, model: Plan, blocks: list[Text]) -> None:
    blocks += [] if day.author.strip() else [Text("Say who is recording.")]
    if blocks:
        st.caption(md(_("Before recording: {first}", first=blocks[0])))
    with st.container(horizontal=True):
        # Pressed here, not in a callback, so that it records what this very run has audited.
        pressed = st.button(
            _("Record"),
            key=f"record-{day.token}",
            type="primary",
            icon=":material/save:",
            disabled=bool(blocks),
        )
        if day.typed:
            st.button(
                _("Cancel the correction") if day.corrects else _("Discard the draft"),
                type="tertiary",
                on_click=routine.finish_day,
                args=(workspace,),
            )
    if pressed and not blocks:
        try:
            ledger.add([day.record(model)])
        except InputError as error:
            show_problems(error.problems, _("Not recorded. What you typed is still here."))
        else:
            _recorded(workspace, day)
            st.rerun()


def _recorded(workspace: Workspace, day: Day) -> None:
    workspace.recorded_message = Text(
        "Application {number:d} is recorded, as revision {revision:d}.",
        number=day.number,
        revision=day.corrects + 1,
    )
    workspace.just_recorded = True
    routine.finish_day(workspace)

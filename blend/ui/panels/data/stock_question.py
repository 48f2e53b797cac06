"""Asks what a stock file is: a delivery, a count or late readings. Each answer shows its effect first."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from blend.domain.bale_list import total
from blend.domain.errors import InputError
from blend.i18n import _, n_bales
from blend.mill.commands import moving
from blend.mill.intake.handed_in import Intake, Way
from blend.mill.intake.uploads import Upload
from blend.mill.late_results import LateReadings
from blend.mill.views.stock_listings import differences_listing
from blend.ui.state import Workspace
from blend.ui.widgets import md, show_listing, subtitle

Take = Callable[[Way], None]
_Answer = Callable[[Intake, Upload, Take], None]


def ask(workspace: Workspace, intake: Intake, upload: Upload, take: Take) -> None:
    titles = [parsed.table.title for parsed in upload.tables.values()]
    if not intake.needs_an_answer:
        st.info(md(_("These files wait to be loaded: {tables}.", tables=titles)))
        _button(_("Load them"), take, "load", type="primary")
        return
    if "stock" in workspace.draft.edits:  # saved later, they would overwrite what the file brings
        st.warning(_("Changes typed into the stock still wait below. Mend or discard them first."))
        return
    answers: list[_Answer]
    if upload.is_stock_alone:
        question = _(
            "The file has {count}. Add to the stock, or replace it?", count=n_bales(total(upload.rows))
        )
        answers = [_delivery, _count, *([_readings] if intake.as_readings else [])]
    else:
        question = _("These files hold: {tables}. Replace the stock with theirs?", tables=titles)
        answers = [*([_history] if upload.is_history else []), _count]
    st.subheader(md(question), anchor=False)
    for column, answer in zip(st.columns(len(answers), border=True), answers, strict=True):
        with column:
            answer(intake, upload, take)
    differences = differences_listing(intake.as_count, workspace.settings.by_lot)
    show_listing(differences, height=210 if len(differences.rows) > 5 else "auto")


def _button(label: str, take: Take, way: Way, **options: Any) -> None:
    st.button(label, on_click=take, args=(way,), **options)


def _in_and_after(intake: Intake, after: int) -> str:
    before = total(intake.desk.mill.rows)
    return _("The stock goes from {before} to {after}.", before=before, after=n_bales(after))


def _delivery(intake: Intake, upload: Upload, take: Take) -> None:
    subtitle(_("It is a delivery"))
    refusal = intake.against_delivery
    if refusal and not isinstance(refusal, moving.SeenBefore):
        st.markdown(md(refusal))
        return
    st.markdown(md(_in_and_after(intake, total(intake.desk.mill.rows) + total(upload.rows))))
    if refusal:
        st.warning(md(refusal), icon=":material/warning:")
    _button(
        _("It is another one: add it") if refusal else _("Add to the stock"),
        take,
        "like delivery" if refusal else "delivery",
        type="secondary" if refusal else "primary",
    )


def _count(intake: Intake, upload: Upload, take: Take) -> None:
    count = intake.as_count
    subtitle(_("It is the whole stock"))
    moved = _("Not in the file: {went}. New: {came}.", went=total(count.went), came=total(count.came))
    st.markdown(md(f"{_in_and_after(intake, total(count.rows))} {moved}"))
    for notice in count.notices:
        st.caption(md(notice))
    sure = True
    if count.doubt:
        st.warning(md(count.doubt), icon=":material/warning:")
        key = f"count-is-right-{hash(tuple(intake.files))}-{intake.desk.mill.token}"
        sure = st.checkbox(_("I have checked, and the file is right"), key=key)
    if upload.is_stock_alone:
        _button(_("Replace the stock"), take, "count", disabled=not sure)
    else:
        label = _("Replace the stock and these tables")
        _button(label, take, "load", disabled=not sure)


def _readings(intake: Intake, _upload: Upload, take: Take) -> None:
    subtitle(_("It has readings of bales in stock"))
    late: LateReadings | InputError | None = intake.as_readings
    if not isinstance(late, LateReadings):
        st.markdown(md(late))
        return
    st.markdown(md(late.effect))
    for notice in late.notices:
        st.caption(md(notice))
    _button(
        _("Add these readings"), take, "readings", type="primary" if intake.against_delivery else "secondary"
    )


def _history(_intake: Intake, _upload: Upload, take: Take) -> None:
    subtitle(_("It is a past season"))
    st.markdown(_("Compare replays it. The stock and the blends stay as they are."))
    _button(_("Keep it for Compare only"), take, "history", type="primary")

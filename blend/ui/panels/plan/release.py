"""The bar at the foot of Plan, which names the application and releases it, and drafts that came too late."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import streamlit as st

from blend.domain.errors import InputError
from blend.i18n import Text, _, language
from blend.mill.commands import closing
from blend.mill.commands.desk import Command
from blend.mill.drafts import draft_steps
from blend.mill.drafts.draft import Draft, change_draft
from blend.mill.drafts.workday import Sides
from blend.mill.storage.personal import drop_draft
from blend.mill.views.listings import when
from blend.ui import access, shell
from blend.ui.state import Workspace
from blend.ui.widgets import bound, md, switch_tab

_SLIM_BAR = """<style>[data-testid="stBottomBlockContainer"] {
    padding-block: 0.6rem; border-top: 1px solid rgba(128, 128, 128, 0.3) }
@media (max-width: 640px) { [data-testid="stBottom"] { position: static } }</style>"""
# The second half of a double click releases nothing, but arriving late it would lead back here, to the next day.
_ONE_CLICK = """<script>window.oneRelease ??= (click) => {
    if (click.detail > 1 && click.target.closest('[class*="st-key-release-"]')) click.stopPropagation();
}; document.addEventListener("click", window.oneRelease, true)</script>"""


def title(workspace: Workspace) -> str:
    if workspace.day.record:
        return _("Correcting application {number:d}", number=workspace.draft.number)
    return _("Application {number:d}", number=workspace.draft.number)


def bar(workspace: Workspace, sides: Sides | None) -> None:
    day = workspace.day
    # Any reason will do here: one that is still being typed arrives with the click.
    obstacles = closing.obstacles(day, sides, "-") if sides else []
    st.html(_SLIM_BAR)
    with st.sidebar:  # where it takes no room from the plan
        st.html(_ONE_CLICK, unsafe_allow_javascript=True)
    with st.bottom, st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            if obstacles:
                st.caption(md(_("Before releasing: {first}", first=obstacles[0])))
            elif sides and sides.plan.audit.breaches:
                _accept(workspace, sides)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{md(title(workspace))}**", width="content")
            _details(workspace)
            st.button(
                _("Save the correction") if day.record else _("Release"),
                key=f"release-{hash(day.sides_key)}",  # a late click never reaches a later plan's button
                type="primary",
                icon=":material/task_alt:",
                disabled=not sides or bool(obstacles) or not workspace.may(Command.RELEASE),
                on_click=workspace.view_values.update,
                kwargs={"releasing": (day, sides)},
            )


def _text(workspace: Workspace, label: str, field: str) -> None:
    bound(
        st.text_input,
        label,
        f"day-{field}",
        getattr(workspace.draft, field),
        lambda typed: workspace.type(**{field: typed}),
        max_chars=2000,
        placeholder=label,
        label_visibility="collapsed",
    )


def _accept(workspace: Workspace, sides: Sides) -> None:
    digest = sides.breaches_digest
    bound(
        st.checkbox,
        _("Release with these breaches ({count})", count=len(sides.plan.audit.breaches)),
        f"accept-{digest}",
        workspace.draft.accepted == digest,
        lambda ticked: workspace.type(accepted=digest if ticked else ""),
    )
    _text(workspace, _("Reason"), "reason")


def _details(workspace: Workspace) -> None:
    def sign(name: str) -> None:
        workspace.author = name.strip()
        workspace.mills.prefer(author=workspace.author)

    bound(
        st.date_input,
        _("Date"),
        "day-date",
        workspace.day.date,
        lambda date: workspace.type(date=date),
        format="DD/MM/YYYY" if language() == "pt_BR" else "YYYY-MM-DD",  # as `i18n.day` writes it
        width=130,
        label_visibility="collapsed",
    )
    _text(workspace, _("Note"), "note")
    bound(
        st.text_input,
        _("Released by"),
        "day-author",
        workspace.author,
        sign,
        max_chars=200,
        width=190,
        icon=":material/person:",
        placeholder=_("Released by"),
        disabled=bool(access.signed_in()),
        label_visibility="collapsed",
    )


def carry_out(workspace: Workspace) -> None:
    """Acts on a press of Release. It waits for the other callbacks, which may bring the note or change the plan."""
    if not (pressed := workspace.view_values.pop("releasing", None)):
        return
    seen, sides = pressed
    try:
        if closing.release_as_seen(workspace.desk, workspace.day, seen, sides):
            workspace.done = Text("Application {number:d} is released.", number=seen.draft.number)
            switch_tab("plan-tab", "")  # the next day starts at the first tab
            shell.go("released", application=str(seen.draft.number))
    except InputError as error:
        workspace.problems = error.problems
    st.rerun()


def discard(workspace: Workspace, draft: Draft) -> None:
    with workspace.reporting():
        drop_draft(workspace.ledger, workspace.owner, draft.number)


def overtaken_choice(workspace: Workspace, draft: Draft) -> None:
    record, following = workspace.ledger.record(draft.number), workspace.draft

    def make(kept: Draft) -> None:
        with workspace.reporting():
            change_draft(workspace.ledger, workspace.owner, draft, lambda _stored: kept)

    st.title(_("Application {number:d}", number=draft.number), anchor=False)
    if record:
        text = _(
            "{person} released application {number:d} on {when}. Nothing that you typed is lost.",
            person=record.author or _("Somebody"),
            number=draft.number,
            when=when(record),
        )
        shell.link("released", _("See what was released"), application=str(draft.number))
    else:
        text = _("The mill has moved on to application {number:d}.", number=following.number)
    st.warning(md(text), icon=":material/group:")
    with st.container(horizontal=True):
        if record and (
            draft.orders is None or +Counter(draft.orders) == Counter(record.application.orders)
        ):  # a correction keeps its orders
            st.button(
                _("Make mine a correction of it"), on_click=make, args=(replace(draft, correcting=True),)
            )
        st.button(
            _("Make mine the next application"),
            on_click=make,
            args=(draft_steps.carried_on(draft, following),),
        )
        st.button(_("Discard mine"), on_click=discard, args=(workspace, draft))

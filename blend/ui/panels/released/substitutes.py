"""A bale is missing on the floor: find its place, and choose another for it."""

from __future__ import annotations

import streamlit as st

from blend.domain.explain import explain
from blend.i18n import Text, _, language, speaking
from blend.mill.commands import substitutes
from blend.mill.commands.places import MixPlace, locate, places_of
from blend.mill.commands.substitutes import Candidate
from blend.mill.record import Record
from blend.mill.views import release_listings
from blend.ui import work
from blend.ui.panels.released.records import Release, open_application
from blend.ui.state import Workspace
from blend.ui.widgets import md


def missing_bale(workspace: Workspace, release: Release) -> None:
    turn, opener_rows = workspace.resets["substitutes"], workspace.mill.opener_rows
    fields = st.container(horizontal=True, vertical_alignment="bottom")
    text = fields.text_input(
        _("Missing bale"),
        key=f"missing-{turn}",
        placeholder=_("Type or scan, then Enter"),
        help=_("Its number. Where bales have none, give the lot, or the pile as CODE/ORIGIN."),
        icon=":material/barcode_scanner:",
        width=280,
    ).strip()
    if not text:
        st.caption(
            _("Only that place changes. The missing bale is blocked in the stock until somebody frees it.")
        )
        return
    record = release.latest
    if record.voided or not (places := places_of(record, text)):
        record, _place = locate(workspace.desk, text)
        places = places_of(record, text)
    names = [release_listings.place_text(place, opener_rows) for place in places]
    index = 0
    if len(places) > 1:
        index = fields.selectbox(
            _("Place"),
            range(len(places)),
            format_func=names.__getitem__,
            key=f"place-{record.token}-{text}-{language()}",
            help=_("The place that has no bale."),
            width=280,
        )
    wanted = fields.text_input(
        _("A replacement of your choice"),
        key=f"wanted-{turn}",
        help=_("A bale's number, a lot or a pile. Leave it empty to see the best in stock."),
        width=280,
    ).strip()
    place, desk = places[index], workspace.desk
    said = _(
        "{bale} is in application {number:d}: {place}.",
        bale=place.row.label,
        number=record.number,
        place=names[index],
    )
    st.markdown(f"**{md(said)}**")
    offered = work.result(
        "substitutes",
        (desk.mill.token, record.token, place[:3], wanted),
        lambda _progress: substitutes.candidates(desk, record, place, wanted),
    )
    if not offered:
        st.warning(_("The free stock has no other bale."), icon=":material/warning:")
    for rank, candidate in enumerate(offered or ()):
        _offer(workspace, record, place, candidate, rank)


def _offer(workspace: Workspace, record: Record, place: MixPlace, candidate: Candidate, rank: int) -> None:
    spoken, name = language(), candidate.row.label

    def use() -> None:
        with speaking(spoken):  # the reason for blocking is stored in this person's words
            if workspace.run(substitutes.substitute, record, place, candidate.row):
                workspace.done = Text(
                    "{into} takes the place of {out}. Print again for papers that show it.",
                    into=name,
                    out=place.row.label,
                )
                workspace.reset_widgets("substitutes")
                open_application(record.number)

    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        lines = [
            f"**{md(name)}** · {md(release_listings.whereabouts(candidate, place))}",
            md(_("Means of the mix: {means}", means=release_listings.effect(candidate))),
            *(
                f":material/warning: {md(explain(candidate.plan, breach).what)}"
                for breach in candidate.new_breaches
            ),
        ]
        if not candidate.new_breaches:
            lines[0] += f" · :material/check: {md(_('no new breach'))}"
        st.markdown("  \n".join(lines), width="stretch")
        st.button(
            md(_("Use it, with the breach") if candidate.new_breaches else _("Use it")),
            key=f"use-{record.token}-{place[:3]}-{name}-{rank}",
            type="secondary" if rank or candidate.new_breaches else "primary",
            on_click=use,
        )

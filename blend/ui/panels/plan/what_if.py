"""What-ifs: making one, and up to three beside the mill as it is."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from blend.domain.classes import AVERAGED, CHARACTERISTIC_NAMES
from blend.domain.errors import Remark
from blend.domain.plan import lot_of
from blend.domain.readings import reading_called
from blend.domain.targets import watched_readings
from blend.i18n import Text, _
from blend.mill.drafts import draft_steps
from blend.mill.drafts.what_ifs import MOST_COMPARED, Tried, WhatIf, next_name, tried
from blend.mill.expected import expected
from blend.mill.intake import offers
from blend.mill.storage import codec
from blend.mill.views.what_if_listings import what_ifs_listing, what_ifs_workbook
from blend.planning.progress import Progress
from blend.studies.outlook import MAX_HORIZON
from blend.ui import work
from blend.ui.state import Workspace
from blend.ui.widgets import download, md, remembered, section, show_scorecard


def what_if_tab(workspace: Workspace) -> None:
    mill, kept = workspace.mill, {name: WhatIf.read(stored) for name, stored in workspace.draft.pins.items()}
    for _open in section(_("A new what-if"), "new-what-if", True):
        _form(workspace, next_name(kept))
    if not kept:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        help = _("Choose up to three")
        chosen = remembered(
            st.multiselect,
            _("What-ifs to compare"),
            "compared",
            list(kept)[-MOST_COMPARED:],
            options=list(kept),
            max_selections=MOST_COMPARED,
            placeholder=help,
        )
        help = _("How many applications to plan, starting with today's.")
        horizon = remembered(
            st.number_input,
            _("Applications ahead"),
            "what-if-horizon",
            1,
            min_value=1,
            max_value=MAX_HORIZON,
            width=190,
            help=help,
        )
    base = WhatIf(orders=mill.application.orders or workspace.application.orders)
    what_ifs = {_("The mill as it is") + "\u2060": base} | {
        name: kept[name] for name in chosen
    }  # a what-if may be called so too
    slot, results = st.empty(), dict[str, Tried]()
    for place, (name, what_if) in enumerate(what_ifs.items()):
        if not (
            result := work.result(
                f"what-if-{place}",
                (mill.token, repr(what_if), horizon),
                partial(_try, workspace, what_if, horizon),
            )
        ):
            return
        results[name] = result
        with slot.container():
            show_scorecard(listing := what_ifs_listing(mill, what_ifs, results))
    with st.container(horizontal=True):
        download(
            _("Download the comparison"),
            _("what-ifs.xlsx"),
            lambda: what_ifs_workbook(listing, results),
            _("The scorecard, and each one's mixes of today."),
        )
        for name in chosen:
            st.button(
                md(_("Use the settings of {name}", name=name)),
                key=f"restore-{name}",
                on_click=workspace.type,
                kwargs={"settings": kept[name].settings},
            )
            st.button(
                md(_("Delete {name}", name=name)),
                key=f"unpin-{name}",
                on_click=workspace.change,
                args=(partial(draft_steps.without_pin, name=name),),
                type="tertiary",
            )


def _try(workspace: Workspace, what_if: WhatIf, horizon: int, progress: Progress) -> Tried:
    mill = workspace.mill
    bought = [
        offer
        for file in mill.offers
        if file.name in what_if.offers and (offer := offers.opened(mill, file).offer)
    ]
    return tried(mill, what_if, bought, horizon, progress)


def _form(workspace: Workspace, unnamed: str) -> None:
    mill, application = workspace.mill, workspace.application
    means: dict[str, Any] = (
        {name: reading_called(name).title for name in watched_readings(application)}
        if application.bale_list
        else {k: CHARACTERISTIC_NAMES[k] for k in AVERAGED}
    )

    def keep() -> None:
        typed = {
            key.removeprefix("if-"): st.session_state[key]
            for key in map(str, st.session_state)
            if key.startswith("if-")
        }
        late = {typed["due"]: typed["late"]} if typed.get("due") else {}
        what_if = replace(
            WhatIf.of(workspace.day),
            blocked=tuple(typed["blocked"]),
            late=late,
            offers=tuple(typed.get("offers", ())),
        )
        if typed["low"] is not None or typed["high"] is not None:
            if None not in (typed["low"], typed["high"]) and typed["low"] > typed["high"]:
                workspace.problems = (Remark(Text("The minimum is above the maximum. Type them again.")),)
                return
            what_if = what_if.with_range(
                mill.blends[typed["blend"]],
                typed["mean"],
                typed["low"],
                typed["high"],
                not application.bale_list,
            )
        workspace.change(
            lambda draft: draft_steps.with_pin(draft, typed["name"].strip() or unnamed, codec.write(what_if))
        )
        workspace.view_values.pop("compared", None)

    st.caption(
        _(
            "It takes the sliders, orders and recipes as they are on screen, and any of these changes. The mill stays as it is."
        )
    )
    with st.form("what-if", clear_on_submit=True, border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox(_("Another range for"), list(mill.blends), key="if-blend", width=180)
            st.selectbox(
                _("Mean of"), list(means), key="if-mean", format_func=lambda name: str(means[name]), width=180
            )
            st.number_input(_("Minimum"), value=None, key="if-low", width=110, format="%g")
            st.number_input(_("Maximum"), value=None, key="if-high", width=110, format="%g")
            st.multiselect(
                _("Lots or piles blocked"),
                sorted({lot_of(row) for row in mill.rows.free}),
                key="if-blocked",
                placeholder="",
            )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if due := list(expected(mill)):
                st.selectbox(
                    _("Late: the delivery for application"),
                    due,
                    None,
                    key="if-due",
                    placeholder="",
                    width=240,
                )
                st.number_input(_("Applications late"), 1, MAX_HORIZON, key="if-late", width=140)
            if mill.offers:
                st.multiselect(
                    _("Offers bought"),
                    [file.name for file in mill.offers],
                    key="if-offers",
                    placeholder="",
                    width=200,
                )
            st.text_input(_("Its name"), key="if-name", max_chars=40, placeholder=unnamed, width=200)
            st.form_submit_button(
                _("Keep this what-if"), icon=":material/push_pin:", on_click=keep, type="primary"
            )

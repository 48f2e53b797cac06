"""A release's mixes: what became of each, and the bales that it holds."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from blend.i18n import Text, _, n_bales, n_mixes
from blend.mill.commands import checking, releases
from blend.mill.commands.amending import Mix
from blend.mill.commands.desk import Command
from blend.mill.record import Record
from blend.mill.views import listings, trace_listings
from blend.reports.excel.writer import workbook
from blend.reports.listings import mix_listings, plan_listings
from blend.reports.listings.floor_listings import substitutes_listing
from blend.ui import shell
from blend.ui.panels.released import scanning
from blend.ui.panels.released.records import Release
from blend.ui.panels.released.substitutes import missing_bale
from blend.ui.state import Workspace
from blend.ui.widgets import choose, download, md, show_listing, subtitle, table

_ICONS = {"released": ":material/schedule:", "laid": ":material/check_circle:", "returned": ":material/undo:"}


def mixes_tab(workspace: Workspace, release: Release) -> None:
    record = release.record
    if not record.plan:
        st.info(_("Its mixes are not known one by one, so it has no papers."))
    stands = bool(record.plan and record is release.latest and not record.voided)
    left, right = st.columns(2, gap="medium") if stands else (st.container(), None)
    with left:
        mix = _choose_mix(workspace, record)
        if (
            mix
            and stands
            and workspace.may(Command.LAID)
            and mix not in record.laid_mixes
            and checking.can_be_scanned(workspace.mill, record)
        ):
            scanning.scanner(workspace, record, mix)
    if right:
        with right:
            _states(workspace, record)
            if workspace.may(Command.LAID):
                with st.expander(_("A collector's file of what was laid"), icon=":material/upload:"):
                    scanning.collector_file(workspace)
    if stands and workspace.may(Command.SUBSTITUTE):
        with st.expander(_("A bale is missing"), icon=":material/swap_horiz:"), shell.problems_shown():
            missing_bale(workspace, release)
    show_listing(substitutes_listing(record.substitutes, workspace.mill.opener_rows))
    if record.plan and record.plan.mixes:
        show_listing(mix_listings.readings_listing(record.plan))
        show_listing(plan_listings.recipe_listing(record.plan))
    if mix:
        _bales(workspace, record, mix)
    if record.application.consumed:
        show_listing(listings.mixes_listing(record))


def _choose_mix(workspace: Workspace, record: Record) -> Mix | None:
    """It stays on a mix that has just been completed, so that one scan too many lands in no other."""
    names = {mix: trace_listings.mix_name(*mix) for mix in record.by_mix}
    if not names:
        return None
    key = f"mix-of-{record.number}"
    first = workspace.view_values.setdefault(
        key, next((mix for mix in names if mix not in record.laid_mixes), next(iter(names)))
    )
    mix: Mix = choose(
        _("Mix"),
        key,
        names,
        _("The mix to check, or to look at."),
        first if first in names else None,
        width="stretch",
    )
    if mix in record.laid_mixes:
        st.success(_("This mix is recorded as laid."), icon=_ICONS["laid"])
    return mix


def _states(workspace: Workspace, record: Record) -> None:
    subtitle(_("What became of the mixes"))
    states = trace_listings.mix_states(record)
    with st.container(gap=None):
        ticked = [
            mix
            for mix, state in states.items()
            if st.checkbox(
                f"{md(trace_listings.mix_name(*mix))} · {_ICONS[record.state_of(*mix)]} {md(state)}",
                key=f"tick-{record.token}-{mix}",
                disabled=mix in record.returned,
            )
        ]
    laid = [mix for mix in ticked if mix in record.laid_mixes]
    unlaid = [mix for mix in ticked or record.by_mix if mix not in record.laid_mixes]

    def run(command: Callable[..., object], done: Text, *arguments: object) -> None:
        if workspace.run(command, record.number, *arguments):
            workspace.done = done

    with st.container(horizontal=True):
        st.button(
            _("These were laid") if ticked else _("All were laid"),
            key=f"laid-{record.token}",
            icon=_ICONS["laid"],
            on_click=run,
            args=(checking.confirm, Text("Recorded as laid: {count}.", count=n_mixes(len(unlaid))), unlaid),
            disabled=not unlaid or not workspace.may(Command.LAID),
            help=_("With the paper's bales, except where a scan showed another."),
        )
        if laid:
            st.button(
                _("Not laid after all"),
                on_click=run,
                args=(releases.not_laid, Text("Saved."), laid),
                disabled=not workspace.may(Command.NOT_LAID),
            )
        else:
            bales = n_bales(sum(len(record.by_mix[mix]) for mix in ticked))
            st.button(
                _("Not laid: return their bales"),
                key=f"return-{record.token}",
                icon=_ICONS["returned"],
                on_click=run,
                args=(releases.return_mixes, Text("Back in the stock: {count}.", count=bales), ticked),
                disabled=not ticked or not workspace.may(Command.RETURN),
                help=_(
                    "Tick the mixes that will not be laid. Their bales alone go back to the stock. This cannot be undone."
                ),
            )


def _bales(workspace: Workspace, record: Record, mix: Mix) -> None:
    opener_rows = workspace.mill.opener_rows
    listing = trace_listings.mix_bales_listing(record, mix, opener_rows)
    with st.container(horizontal=True, vertical_alignment="center"):
        subtitle(_("The bales of {mix}", mix=listing.title))
        download(
            _("Download its bales"),
            _("mix-{number:d}-{mix:d}.xlsx", number=record.number, mix=mix[1]),
            lambda: workbook(
                {_("Bales"): [listing]}, [_("Application {number:d}", number=record.number), listing.title]
            ),
            _("Each place with its bale, lot, grower and readings."),
        )
    table(listing, height=280)

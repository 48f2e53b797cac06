"""Ties a browser's data to the ledger: the day's draft, and previous mixes that carry forward."""

from __future__ import annotations

import re
from dataclasses import replace

import streamlit as st

from blend.domain.case import Application, Case
from blend.domain.classes import CODED, Bales
from blend.domain.settings import Settings
from blend.mill import drafts
from blend.mill.drafts import Day
from blend.mill.record import Record, new_token
from blend.mill.store import Ledger, default_path
from blend.reading.dataset import LEDGER, SAMPLE, Dataset, sample_dataset
from blend.studies.replay import is_history
from blend.ui import access
from blend.ui.state import Workspace

_COOKIE = "blend_browser"


def real_ledger() -> Ledger:
    return Ledger(default_path())


def is_practice(workspace: Workspace) -> bool:
    """Tells whether the data is the sample's, even if it came back as an upload with changes."""
    dataset = workspace.dataset
    blends, sample = (
        {(blend.name, blend.size) for blend in application.blends.values()}
        for application in (workspace.application, sample_dataset().case.application())
    )
    uploaded_sample = len(blends & sample) > len(sample) / 2
    return (
        bool(dataset.borrowed)
        or dataset.is_synthetic
        or (uploaded_sample and dataset.sources.get("blends") != LEDGER)
    )


def ledger_of(workspace: Workspace) -> Ledger:
    return real_ledger().practice if is_practice(workspace) else real_ledger()


def _browser() -> str:
    """Returns a name for this browser that outlives a reload."""
    if _COOKIE not in st.session_state:
        sent = st.context.cookies.get(_COOKIE)
        st.session_state[_COOKIE] = (
            sent if isinstance(sent, str) and re.fullmatch("[0-9a-f]{32}", sent) else new_token()
        )
    return str(st.session_state[_COOKIE])


def _owner(correction: bool = False) -> str:
    """Names the owner of a draft. A correction has a separate draft, beside the day's."""
    return _browser() + access.signed_in() + " correction" * correction


def keep_draft(workspace: Workspace, day: Day) -> None:
    cookie = f"{_COOKIE}={_browser()}; path=/; max-age={drafts.KEPT_DAYS * 86400}; samesite=strict"
    st.html(f"<script>document.cookie = '{cookie}'</script>", unsafe_allow_javascript=True)
    if _started(workspace):
        drafts.keep_draft(
            ledger_of(workspace),
            _owner(bool(day.corrects)),
            day,
            workspace.dataset,
            workspace.application,
            workspace.settings,
        )


def _started(workspace: Workspace) -> bool:
    """Is there anything of today's that a reload would lose?"""
    has_new_stock = workspace.dataset.has_own("stock", "bale_list", "edits")
    return bool(workspace.day and workspace.day.typed) or has_new_stock or bool(workspace.orders)


def _dataset(application: Application, settings: Settings, practice: bool) -> Dataset:
    sources = dict.fromkeys(
        ("stock", "blends", "demand", "limits", "previous"), SAMPLE if practice else LEDGER
    )
    return Dataset(Case((application,), settings=settings), sources)


def _still_expected(before: Case, case: Case) -> Case:
    """Carries over what this browser expected of the new day, and of those after it."""
    today = case.application()
    return replace(
        case,
        applications=(replace(today, orders=before.expected(today, today.number).orders),),
        coming_orders={
            number: orders for number, orders in before.coming_orders.items() if number > today.number
        },
        arrivals={number: bales for number, bales in before.arrivals.items() if number >= today.number},
        arrival_prices=before.arrival_prices,
    )


def start_next_day(workspace: Workspace, ledger: Ledger) -> None:
    """Starts a new day from the stock and mixes that the last record left."""
    if last := ledger.last():
        dataset = _dataset(last.next_application, last.model.settings, ledger != real_ledger())
        if workspace.day_ledger == ledger and workspace.application.number == last.number:
            dataset = replace(dataset, case=_still_expected(workspace.case, dataset.case))
        workspace.use(dataset)
    author = workspace.day.author if workspace.day else ""
    workspace.day, workspace.ledger_state = Day(last.number + 1 if last else 1, author=author), ledger.state()
    workspace.day_ledger = ledger


def resume(workspace: Workspace, ledger: Ledger) -> None:
    """Picks up this browser's draft or, without one, starts from the last record."""
    correction, day_draft = (drafts.kept_draft(ledger, _owner(kind)) for kind in (True, False))
    if kept := correction or day_draft:
        workspace.set_aside = (
            day_draft if correction and day_draft and day_draft[0].token != correction[0].token else None
        )
        workspace.day, workspace.day_ledger = kept[0], ledger
        workspace.use(kept[1])
        workspace.ledger_state = ledger.state()
    elif ledger.state():
        start_next_day(workspace, ledger)


def today(workspace: Workspace) -> Day:
    ledger = ledger_of(workspace)
    if workspace.day_ledger != ledger:
        workspace.day = workspace.set_aside = None
    if workspace.dataset is sample_dataset() and not _started(workspace):
        resume(workspace, ledger)
    elif workspace.day and not _started(workspace) and workspace.ledger_state != ledger.state():
        start_next_day(workspace, ledger)
    if workspace.day is None:
        last = ledger.last()
        workspace.day, workspace.ledger_state = Day(last.number + 1 if last else 1), ledger.state()
        workspace.day_ledger = ledger
    return workspace.day


def finish_day(workspace: Workspace) -> None:
    """Closes a day that was recorded or discarded. Work set aside for a correction comes back."""
    ledger = ledger_of(workspace)
    drafts.drop_draft(ledger, _owner(correction=True))
    if workspace.set_aside:
        (workspace.day, dataset), workspace.set_aside = workspace.set_aside, None
        workspace.use(dataset)
        carry_previous(workspace)
    else:
        drafts.drop_draft(ledger, _owner())
        start_next_day(workspace, ledger)


def start_correction(workspace: Workspace, record: Record) -> None:
    day, practice = today(workspace), is_practice(workspace)
    if _started(workspace) and not day.corrects:
        workspace.set_aside = day, replace(workspace.dataset, case=workspace.scenario)
    workspace.use(_dataset(record.model.application, record.model.settings, practice))
    workspace.day = Day(
        record.number,
        record.revision,
        record.application.date,
        record.application.real_mixes,
        sorted(record.from_model),
        record.note,
        day.author,
    )


def newer_previous(workspace: Workspace) -> dict[str, Bales]:
    """Returns the ledger's last released mixes, where they differ from the previous mixes in use."""
    if is_history(workspace.case.applications) or (workspace.day and workspace.day.corrects):
        return {}
    ledger, application, day = ledger_of(workspace), workspace.application, workspace.day
    last = ledger.last(before=day.number) if day and workspace.day_ledger == ledger else ledger.last()
    known = application.scheme.ranks
    return {
        name: mix
        for name, mix in (last.next_application.previous if last else {}).items()
        if name in application.blends
        and mix != application.previous.get(name)
        and all(pile.of(characteristic) in known[characteristic] for pile in mix for characteristic in CODED)
    }


def carry_previous(workspace: Workspace) -> None:
    if newer := newer_previous(workspace):
        scenario, number = workspace.scenario, workspace.application.number
        applications = tuple(
            replace(application, previous={**application.previous, **newer})
            if application.number == number
            else application
            for application in scenario.applications
        )
        dataset = workspace.dataset
        source = SAMPLE if is_practice(workspace) else LEDGER
        workspace.dataset = replace(
            dataset,
            case=replace(scenario, applications=applications, settings=None),
            sources={**dataset.sources, "previous": source},
            token=new_token(),
        )
        workspace.reset_widgets("grids")


def follow_ledger(workspace: Workspace) -> None:
    """Keeps the data in step with the ledger. A new browser starts from its draft, or the last record."""
    ledger = real_ledger()
    if workspace.ledger_state is None:
        workspace.ledger_state = 0
        if workspace.dataset is sample_dataset():
            resume(workspace, ledger)
            workspace.earlier = None
    if is_practice(workspace):
        return
    source = workspace.dataset.sources.get("previous")
    typed = workspace.day and workspace.day.typed
    if source is None:
        carry_previous(workspace)
    elif source == LEDGER and not typed and (state := ledger.state()) != workspace.ledger_state:
        if _started(workspace):
            carry_previous(workspace)
            workspace.ledger_state = state
        else:
            start_next_day(workspace, ledger)

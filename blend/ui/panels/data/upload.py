"""Handing in files, and saying what was understood. Until they are taken, they wait in the mill's file."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

import streamlit as st

from blend.domain.bale_list import total
from blend.domain.errors import InputError
from blend.i18n import Text, _, language, n_bales, speaking
from blend.mill.commands import setting_up
from blend.mill.commands.choice import OWN
from blend.mill.commands.desk import Command
from blend.mill.intake import loading
from blend.mill.intake.handed_in import Intake, Way
from blend.mill.intake.seen import mark_of, with_seen
from blend.mill.intake.uploads import Upload, read_upload
from blend.mill.storage.personal import Files, keep_waiting, waiting_files
from blend.reading.cases import Hints, sheets_at
from blend.reading.sheet import MAX_FILE_MB
from blend.reports.excel.workbooks import case_workbook, template_workbook
from blend.reports.listings.reading_listings import in_figures, understood_listing
from blend.shipped import SYNTHETIC_EXTRAS
from blend.tables.questions import Said
from blend.ui.panels.data import stock_question
from blend.ui.panels.data.matching import match_by_hand
from blend.ui.panels.data.questions import apart_from, show_questions
from blend.ui.state import Workspace
from blend.ui.widgets import download, md, prose_table, show_problems, show_remarks, switch_tab


class _Taken(NamedTuple):
    intake: Intake
    way: Way


def _intake(workspace: Workspace, files: Files, like: Intake | None = None) -> Intake:
    """A long list is read once, and again only if the mill, the answers or the matching have changed."""
    last: Intake | None = workspace.view_values.get("intake")
    like = like or last  # a file that is mended and handed in again keeps what was said about it
    new = replace(like, desk=workspace.desk, files=files) if like else Intake(workspace.desk, files)
    told = list(files), new.hints, new.given, workspace.mill.token
    if last and (list(last.files), last.hints, last.given, last.desk.mill.token) == told:
        return last
    workspace.view_values["intake"] = new
    return new


def _hand_in(workspace: Workspace, intake: Intake, way: Way | None) -> None:
    with workspace.reporting():
        keep_waiting(workspace.ledger, workspace.owner, intake.files)
        if intake.remember(workspace.desk).mill is not workspace.mill:
            workspace.refresh()
        if way:
            _take(workspace, intake, way)


def _take(workspace: Workspace, intake: Intake, way: Way) -> None:
    if workspace.run(intake.take, way):
        _discard(workspace)
        mill = workspace.ledger.mill()
        workspace.view_values["taken"] = mill.token, _Taken(intake, way)
        workspace.done = Text("Saved.")
        if not (mill.blends or workspace.mill.rows):
            switch_tab("data-tab", "blends")


def _read_again(workspace: Workspace, intake: Intake, given: Said, hints: Hints) -> None:
    """Files that were taken already are first taken back, so that nothing comes in twice."""
    taken = _just_taken(workspace)
    if taken:
        if not workspace.run(setting_up.undo):
            return
        workspace.refresh()
    told = replace(intake, given={**intake.given, **given}, hints={**intake.hints, **hints})
    again = _intake(workspace, intake.files, told)
    _hand_in(workspace, again, again.way_unasked(*taken) if taken else again.way_unasked())


def _discard(workspace: Workspace) -> None:
    workspace.view_values.pop("intake", None)
    with workspace.reporting():
        keep_waiting(workspace.ledger, workspace.owner, [])


def _uploader(workspace: Workspace, failed: Files) -> None:
    key, spoken = f"upload-{workspace.resets['uploads']}", language()

    def dropped() -> None:
        """What failed may only have lacked one of the new files."""
        new = {file.name: file.getvalue() for file in st.session_state[key]}
        workspace.reset_widgets("uploads")
        with speaking(spoken):
            intake = _intake(workspace, list((dict(failed) | new).items()))
            if isinstance(intake.upload, InputError):
                intake = _intake(workspace, list(new.items()))
            if new:
                _hand_in(workspace, intake, intake.way_unasked())

    st.file_uploader(
        _("A stock, an HVI list, a delivery, blends and limits, or a saved workbook"),
        accept_multiple_files=True,
        max_upload_size=MAX_FILE_MB,
        key=key,
        on_change=dropped,
        help=_(
            "Excel, OpenDocument or CSV. A file replaces only the tables that it holds, and you are asked before the stock changes."
        ),
    )


def upload_box(workspace: Workspace) -> None:
    if not workspace.may(Command.LOAD):
        return
    files = waiting_files(workspace.ledger, workspace.owner)
    if not files:
        _uploader(workspace, [])
        if (taken := _just_taken(workspace)) and isinstance(loaded := taken.intake.upload, Upload):
            said = [_("Loaded: {tables}.", tables=[parsed.table.title for parsed in loaded.tables.values()])]
            if loaded.has_stock:
                said += [] if taken.way == "readings" else [in_figures(loaded.rows)]
                said.append(_("The stock now holds {count}.", count=n_bales(total(workspace.mill.rows))))
            st.success(md(" ".join(said)), icon=":material/check_circle:")
            _points(workspace, taken.intake, as_results=taken.way == "readings")
        return
    intake = _intake(workspace, files)
    upload = intake.upload
    if isinstance(upload, InputError):
        _uploader(workspace, files)
        if any(question.value is None for question in intake.questions):
            st.info(_("Nothing is loaded until you answer."), icon=":material/help:")
        _points(workspace, intake)
        if problems := apart_from(intake.questions, upload.problems):
            show_problems(problems, _("Nothing was loaded, and the current data is unchanged."))
    else:
        if upload.has_stock:
            st.markdown(f"**{md(in_figures(upload.rows))}**")
        _points(workspace, intake)
        stock_question.ask(workspace, intake, upload, partial(_take, workspace, intake))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(_("Discard these files"), icon=":material/close:", on_click=_discard, args=(workspace,))
        if workspace.mill.sample:
            help = _("This is a sample. Your own data belongs in your own mill.")
            st.button(_("Take them to my mill"), on_click=_to_own_mill, args=(workspace, intake), help=help)
        st.caption(md(", ".join(name for name, _content in files)))
    _understood(workspace, intake)


def _to_own_mill(workspace: Workspace, waiting: Intake) -> None:
    _discard(workspace)
    workspace.choose(OWN)
    with workspace.reporting():
        workspace.refresh()
        intake = _intake(workspace, waiting.files, waiting)
        _hand_in(workspace, intake, intake.way_unasked())


def _just_taken(workspace: Workspace) -> _Taken | None:
    """The files that made the mill's last change, if this tab handed them in."""
    token, taken = workspace.view_values.get("taken", (None, None))
    if token != workspace.mill.token or "intake" in workspace.view_values:
        workspace.view_values.pop("taken", None)
        return None
    return cast(_Taken, taken)


def how_it_was_read(workspace: Workspace) -> None:
    if taken := _just_taken(workspace):
        _understood(workspace, taken.intake)


def _points(workspace: Workspace, intake: Intake, as_results: bool = False) -> None:
    """The files' questions and warnings. Those that this person saw with an earlier file are folded."""
    upload = intake.upload
    warnings = apart_from(intake.questions, upload.warnings(as_results)) if isinstance(upload, Upload) else []
    marks = workspace.mills.preferences().get("seen", "")
    before = workspace.view_values.setdefault(f"seen-{hash(tuple(intake.files))}", marks.split())
    for is_old in (False, True):
        asked = [question for question in intake.questions if (mark_of(question) in before) == is_old]
        said = [warning for warning in warnings if (mark_of(warning) in before) == is_old]
        if asked or said:
            count = len(asked) + len(said)
            title = (
                _("As with earlier files ({count})", count=count)
                if is_old
                else _("Please check these points ({count}).", count=count)
            )
            with st.expander(title, icon=None if is_old else ":material/warning:", expanded=not is_old):
                show_questions(asked, lambda given: _read_again(workspace, intake, given, {}))
                if said:
                    show_remarks(said)
    if isinstance(upload, Upload) and (now := with_seen(marks, [*intake.questions, *warnings])) != marks:
        workspace.mills.prefer(seen=now)


def _understood(workspace: Workspace, intake: Intake) -> None:
    upload = intake.upload
    if isinstance(upload, Upload):
        with st.expander(_("What was understood")):
            prose_table(understood_listing(upload.tables.values()))
    if not isinstance(intake.sheets, InputError):
        problems = apart_from(intake.questions, upload.problems) if isinstance(upload, InputError) else ()
        match_by_hand(intake.sheets, intake.matchings, problems, partial(_read_again, workspace, intake, {}))


def downloads(workspace: Workspace) -> None:
    case = workspace.case
    today = case.applications[0]
    if not workspace.day.record:
        today = replace(today, orders=workspace.application.orders)
        case = replace(case, applications=(today,), settings=workspace.settings)
    download(
        _("Save the scenario"),
        _("scenario.xlsx"),
        lambda: case_workbook(case),
        _("All the data and settings in one workbook. Upload it to carry on from here."),
    )
    download(
        _("Template"),
        _("template.xlsx"),
        template_workbook,
        _("A workbook to fill in, with an example and help on every column."),
    )


def offer_synthetic(workspace: Workspace) -> None:
    def use() -> None:
        workspace.run(lambda desk: loading.load(desk, read_upload(desk, sheets_at(SYNTHETIC_EXTRAS))))

    if workspace.mill.sample == "sample" and workspace.mill.number == 1 and not workspace.application.prices:
        st.button(
            _("Try it with synthetic figures"),
            on_click=use,
            help=_("The sample's first application, with prices and a specification that we made up."),
        )

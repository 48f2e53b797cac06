"""All that one browser keeps between runs. Widgets only mirror it, so nothing is lost with a page change."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from blend.domain.case import Application, Case
from blend.domain.classes import Bales
from blend.domain.errors import Remark
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.i18n import Text, _
from blend.mill.drafts import Day
from blend.mill.store import Ledger
from blend.reading.dataset import EDITED, LEDGER, SAMPLE, Dataset, Upload, sample_dataset
from blend.studies.outlook import HORIZON
from blend.tables.editing import BadEdit, edited, without_history
from blend.tables.records import Tables


@dataclass(frozen=True)
class TeamFile:
    """Says what was read from the last file of the team's mixes, and for which day."""

    day_token: str
    blends: list[str]
    warnings: Sequence[Remark]


@dataclass
class Workspace:
    dataset: Dataset = field(default_factory=sample_dataset)
    earlier: Dataset | None = None  # for undo
    settings: Settings = field(default_factory=Settings)
    language: str | None = None  # None follows the browser
    number: int | None = None  # the application chosen

    orders: dict[int, Mapping[str, int]] = field(default_factory=dict)  # typed on the Plan page
    hand_edits: dict[Hashable, dict[str, Bales]] = field(default_factory=dict)  # by the plan edited
    hand_edited_key: Hashable = None  # the plan last shown, if it was changed by hand
    pins: dict[str, Plan] = field(default_factory=dict)
    compared_pins: list[str] = field(default_factory=list)

    draft: Tables = field(default_factory=dict)  # edits that do not pass the checks yet
    bad_edit: BadEdit | None = None
    upload: Upload | None = None  # the last one, so that its columns can be matched by hand
    uploaded_file_ids: list[str] = field(default_factory=list)  # the files that `upload` was read from

    day: Day | None = None  # what is typed on the Parallel run page
    set_aside: tuple[Day, Dataset] | None = None  # today's work, while an old record is corrected
    day_ledger: Ledger | None = None  # the ledger that `day` will be recorded in
    ledger_state: int | None = None  # when the data in use last followed the ledger
    team_file: TeamFile | None = None
    recorded_message: Text | None = None
    just_recorded: bool = False  # true until the message has been shown as a toast
    restored_message: Text | None = None

    opener_rows: int = 2  # how many rows of bales lie before the opener
    horizon: int = HORIZON  # how many applications the outlook plans
    restart_replay: bool = False  # whether each application of a replay starts from the real stock

    # A widget whose key holds one of these counts starts afresh when the count grows.
    resets: Counter[str] = field(default_factory=Counter)
    # What the widgets that change only the view were last set to, by widget key.
    view_values: dict[str, Any] = field(default_factory=dict)

    @property
    def case(self) -> Case:
        return self.dataset.case

    @property
    def application(self) -> Application:
        application = self.case.application(self.number)
        return replace(application, orders=self.orders.get(application.number, application.orders))

    @property
    def scenario(self) -> Case:
        """Returns the case with the orders and settings that were changed since it was loaded."""
        applications = (
            replace(application, orders=self.orders.get(application.number, application.orders))
            for application in self.case.applications
        )
        return replace(self.case, applications=tuple(applications), settings=self.settings)

    @property
    def plan_key(self) -> Hashable:
        application = self.application
        return (
            self.dataset.token,
            application.number,
            tuple(sorted(application.orders.items())),
            repr(self.settings),
        )

    @property
    def source_name(self) -> str:
        words = {SAMPLE: _("the sample mill"), EDITED: _("edited in the app"), LEDGER: _("the ledger")}
        words |= {SAMPLE: _("the synthetic HVI sample")} if self.dataset.is_synthetic else {}
        return ", ".join(dict.fromkeys(words.get(name, name) for name in self.dataset.sources.values()))

    def use(self, dataset: Dataset) -> None:
        self._switch(dataset)
        self.reset_widgets("grids")  # the grids start again from the new data

    def edit(self, changes: Tables) -> None:
        """Applies edits. Those that fail the checks wait in the draft, and leave the data as it was."""
        self.draft |= changes
        try:
            case = edited(self.scenario, self.draft)
        except BadEdit as bad:
            self.bad_edit = bad
        else:
            self._switch(self.dataset.edited(case, self.draft))

    def leave_history(self) -> None:
        self.use(self.dataset.edited(without_history(self.scenario, self.application), ()))

    def expect(self, orders: Mapping[int, Mapping[str, int]]) -> None:
        """Sets the demand of applications to come. A history that already holds them is left behind."""
        case = self.scenario
        if any(application.number in orders for application in case.applications):
            case = without_history(case, self.application)
        self._switch(self.dataset.edited(replace(case, coming_orders={**case.coming_orders, **orders}), ()))

    def reset_widgets(self, group: str) -> None:
        """Makes a group of widgets forget what was typed or dropped into them."""
        self.resets[group] += 1

    def discard_draft(self) -> None:
        self.draft, self.bad_edit = {}, None
        self.reset_widgets("grids")

    def _switch(self, dataset: Dataset) -> None:
        self.earlier, self.dataset = self.dataset, dataset
        self.draft, self.bad_edit = {}, None
        if self.number not in [application.number for application in dataset.case.applications]:
            self.number = None
        self.orders, self.hand_edits = {}, {}
        self.settings = dataset.case.settings or self.settings
        known = self.case.applications[-1].blends
        self.adjust(
            step_by_blend={name: step for name, step in self.settings.step_by_blend.items() if name in known}
        )

    def adjust(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)

    def unpin(self, name: str) -> None:
        self.pins.pop(name, None)

    def order(self, blend: str, mix_count: int) -> None:
        application = self.application
        self.orders[application.number] = {
            name: count for name, count in {**application.orders, blend: mix_count}.items() if count
        }


def current() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace()
    workspace: Workspace = st.session_state.workspace
    return workspace

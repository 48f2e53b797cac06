"""All that one browser keeps between runs. Widgets only mirror it, so nothing is lost with a page change."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from blend.domain.case import Application, Case
from blend.domain.classes import Bales
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.files.dataset import SAMPLE, Dataset, sample_dataset
from blend.i18n import _


@dataclass
class Workspace:
    dataset: Dataset = field(default_factory=sample_dataset)
    earlier: Dataset | None = None  # for undo
    settings: Settings = field(default_factory=Settings)
    language: str | None = None  # None follows the browser
    number: int | None = None  # the application chosen
    orders: dict[int, Mapping[str, int]] = field(default_factory=dict)  # typed on the Plan page
    hand_edits: dict[Hashable, dict[str, Bales]] = field(default_factory=dict)  # by the plan edited
    pins: dict[str, Plan] = field(default_factory=dict)
    choices: dict[str, Any] = field(default_factory=dict)  # of controls that steer no plan

    @property
    def case(self) -> Case:
        return self.dataset.case

    @property
    def application(self) -> Application:
        application = self.case.application(self.number)
        return replace(application, orders=self.orders.get(application.number, application.orders))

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
        names = (_("the sample mill") if name == SAMPLE else name for name in self.dataset.sources.values())
        return ", ".join(dict.fromkeys(names))

    def use(self, dataset: Dataset) -> None:
        self.earlier, self.dataset = self.dataset, dataset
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

    def order(self, blend: str, mixes: int) -> None:
        application = self.application
        self.orders[application.number] = {
            name: n for name, n in {**application.orders, blend: mixes}.items() if n
        }


def current() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace()
    workspace: Workspace = st.session_state.workspace
    return workspace

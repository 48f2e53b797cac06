"""What one tab holds between runs: the mill and the draft as it last drew them, and how it is looking at them.

Nothing that a person types lives here alone. A command goes to the mill's file at once, and so does the draft.
Callbacks run before the page is drawn again, so they act on the version that the person saw.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, ParamSpec

import streamlit as st

from blend.domain.case import Application, Case
from blend.domain.errors import InputError, Remark
from blend.domain.roles import Role
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.mill.commands import setting_up
from blend.mill.commands.choice import OWN, PRACTICE, Mills
from blend.mill.commands.desk import Command, Desk
from blend.mill.drafts.draft import Draft, change_draft, drafts_of
from blend.mill.drafts.workday import Workday
from blend.mill.state import Mill
from blend.mill.storage.ledger import Ledger
from blend.studies.outlook import HORIZON
from blend.tables.editing import BadEdit
from blend.tables.records import Tables
from blend.ui import access

P = ParamSpec("P")


@dataclass
class Workspace:
    owner: str = ""  # of the drafts: this browser, and whoever is signed in
    author: str = ""
    chosen: str = ""  # the key of the mill in use; empty until one is chosen
    language: str | None = None  # None follows the browser

    day: Workday = field(default_factory=lambda: Workday(Mill(), Draft(1)))
    overtaken: list[Draft] = field(default_factory=list)  # of applications released meanwhile
    unreadable: bool = False  # the mill's file is damaged, or cannot be reached

    # What the last command had to say. It is shown once, at the top of the page.
    problems: tuple[Remark, ...] = ()
    done: Text | None = None

    horizon: int = HORIZON  # how many applications the outlook plans
    restart_replay: bool = False  # whether each application of a replay starts from the real stock
    # A widget whose key holds one of these counts starts afresh when the count grows.
    resets: Counter[str] = field(default_factory=Counter)
    # What the widgets that change only the view were last set to, by widget key.
    view_values: dict[str, Any] = field(default_factory=dict)

    @property
    def mills(self) -> Mills:
        return Mills(self.owner)

    @property
    def ledger(self) -> Ledger:
        return self.mills.ledger(self.chosen)

    @property
    def mill(self) -> Mill:
        return self.day.mill

    @property
    def draft(self) -> Draft:
        return self.day.draft

    @property
    def role(self) -> Role:
        """In their own samples and trial copies, anybody may do anything."""
        return access.role() if self.chosen in (OWN, PRACTICE) else Role.PLANNER

    def may(self, command: Command) -> bool:
        return self.desk.may(command)

    @property
    def desk(self) -> Desk:
        return Desk(self.ledger, self.mill, self.author, self.owner, self.role)

    @property
    def case(self) -> Case:
        """The mill as it is stored, with nothing of the draft."""
        return self.mill.case

    @property
    def application(self) -> Application:
        """The application on the Plan page, with the draft's orders and what-if."""
        return self.day.application

    @property
    def settings(self) -> Settings:
        return self.day.settings

    def choose(self, key: str) -> None:
        self.chosen, self.view_values = key, {}
        self.mills.prefer(mill=key)

    def refresh(self) -> None:
        """Reads the mill and the draft as they are now. A correction in progress comes before the next application."""
        ledger = self.mills.open(self.chosen)
        mill, kept = ledger.mill(), drafts_of(ledger, self.owner)
        earlier = [draft for number, draft in kept.items() if number < mill.number]
        correction = next((draft for draft in earlier if draft.correcting), None)
        record = ledger.record(correction.number) if correction else None
        draft = correction if correction and record else kept.get(mill.number, Draft(mill.number))
        self.overtaken = [other for other in earlier if other is not draft]
        if mill.token != self.mill.token or draft != self.draft:  # by another tab or person, or by a command
            self.resets["outside"] += 1
        self.day = Workday(mill, draft, record)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Keeps what goes wrong in a callback, for the page to show."""
        try:
            yield
        except InputError as error:
            self.problems = error.problems

    def run(self, command: Callable[Concatenate[Desk, P], object], *args: P.args, **kwargs: P.kwargs) -> bool:
        """Gives a command against the mill as it was seen, and says whether it was carried out."""
        with self.reporting():
            command(self.desk, *args, **kwargs)
            return True
        return False

    def change(self, change: Callable[[Draft], Draft]) -> None:
        with self.reporting():
            draft = change_draft(self.ledger, self.owner, self.draft, change)
            if draft == change(self.draft):  # otherwise another tab typed too, and the grids must start again
                self.day = replace(self.day, draft=draft)

    def overwrite(self, change: Callable[[Draft], Draft]) -> None:
        """A change that does not come from the grids, which must then show it."""
        self.change(change)
        self.reset_widgets("grids")

    def type(self, **typed: Any) -> None:
        self.change(lambda draft: replace(draft, **typed))

    def adjust(self, **changes: Any) -> None:
        self.change(
            lambda draft: replace(draft, settings=replace(replace(self.day, draft=draft).settings, **changes))
        )

    def order(self, blend: str, mix_count: int) -> None:
        def ordered(draft: Draft) -> Draft:
            return replace(
                draft, orders={**replace(self.day, draft=draft).application.orders, blend: mix_count}
            )

        self.change(ordered)

    def edit(self, changes: Tables, overwrite: bool = False) -> None:
        """Saves edits to the mill's tables. Those that cannot be saved yet wait in the draft."""
        edits = {**self.draft.edits, **changes}
        with self.reporting():
            self.desk.check_power(Command.EDIT)
            try:
                if overwrite or not setting_up.overtaken_edits(self.mill, self.draft):
                    self.day = replace(self.day, mill=setting_up.edit(self.desk, edits))
                    edits = {}
            except BadEdit:
                pass  # the page checks them again, and lists what is wrong
            finally:
                if edits != self.draft.edits:
                    waiting = {
                        name: on for name, on in self.draft.edits_began_on.items() if name in self.draft.edits
                    }
                    self.type(edits=edits, edits_began_on=setting_up.digests(self.mill) | waiting)

    def reset_widgets(self, group: str) -> None:
        """Makes a group of widgets forget what was typed or dropped into them."""
        self.resets[group] += 1

    def grid_key(self, name: str) -> str:
        """A grid keeps its rows while it is typed in, and starts again when its data changes in any other way."""
        return f"{name}-{self.chosen}-{self.resets['outside']}-{self.resets['grids']}"


def current() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace()
    workspace: Workspace = st.session_state.workspace
    return workspace

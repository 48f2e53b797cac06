"""The table of commands, and the desk at which a person gives one."""

from __future__ import annotations

import getpass
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from blend.domain.errors import InputError
from blend.domain.roles import LIMITS, Role
from blend.i18n import Text
from blend.mill.record import Record, new_token, now
from blend.mill.state import Mill
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.versions import Entry


class Command(Enum):
    """Its name in the journal, which is stored; its title; and whether Undo takes it back.

    One that moves bales to or from a release, or replaces the whole file, has its own way back.
    """

    SAMPLE = "sample", Text("Sample opened"), False
    LOAD = "load", Text("Files loaded"), True
    EDIT = "edit", Text("Tables edited"), True
    EXPECT = "expect", Text("Coming orders changed"), True
    OPTIONS = "options", Text("Options changed"), False
    WAREHOUSE = "warehouse", Text("Warehouse described"), False
    ANSWERS = "answers", Text("Answers about files changed"), True
    RECEIVE = "receive", Text("Delivery received"), True
    COUNT = "count", Text("Stock replaced by a count"), True
    BLOCK = "block", Text("Bales blocked"), True
    FREE = "free", Text("Bales freed"), True
    READINGS = "readings", Text("Readings added"), True
    UNDO = "undo", Text("Change undone"), True
    RELEASE = "release", Text("Application released"), False
    CORRECT = "correct", Text("Release corrected"), False
    RETURN = "return", Text("Mixes returned"), False
    LAID = "laid", Text("Mixes laid"), False
    NOT_LAID = "not laid", Text("Mixes not laid after all"), False
    REPLACE = "replace", Text("Blocked bales replaced"), False
    RECOUNT = "recount", Text("Stock replaced by a count that found issued bales"), False
    VOID = "void", Text("Release voided"), False
    SUBSTITUTE = "substitute", Text("Bale substituted"), False
    RESTORE = "restore", Text("Backup restored"), False
    IMPORT = "import", Text("Records imported"), False
    MIGRATE = "migrate", Text("Older ledger taken up"), False

    def __init__(self, stored_as: str, title: Text, can_be_undone: bool) -> None:
        self.stored_as, self.title, self.can_be_undone = stored_as, title, can_be_undone

    @property
    def least_role(self) -> Role:
        return Role.FLOOR if self in (Command.LAID, Command.SUBSTITUTE) else Role.PLANNER

    @classmethod
    def of(cls, entry: Entry) -> Command:
        return next(command for command in cls if command.stored_as == entry.command)


@dataclass(frozen=True)
class Desk:
    """Who gives a command, and the mill as they last saw it."""

    ledger: Ledger
    mill: Mill
    author: str
    owner: str = ""  # of their drafts
    role: Role = Role.PLANNER

    def may(self, command: Command) -> bool:
        return self.role >= command.least_role

    def check_power(self, command: Command) -> None:
        if not self.may(command):
            raise InputError(
                Text("{limit} Nothing was saved. Ask the CQA to do it.", limit=LIMITS[self.role])
            )

    def save(
        self,
        changed: Mill,
        command: Command,
        detail: str = "",
        records: Sequence[Record] = (),
        token: str = "",
    ) -> Mill:
        self.check_power(command)
        entry = Entry(
            self.mill.version + 1, token or new_token(), now(), self.author, command.stored_as, detail
        )
        return self.ledger.commit(self.mill, changed, entry, records, self.owner)


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""

"""One person's work on an application before it is released. It changes nothing for anybody else."""

from __future__ import annotations

import datetime
import sqlite3
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from blend.domain.bale_list import Laydowns
from blend.domain.case import Blend
from blend.domain.classes import Bales
from blend.domain.settings import Settings
from blend.mill.storage import codec
from blend.mill.storage.codec import Json
from blend.mill.storage.database import transaction
from blend.mill.storage.ledger import Ledger

Files = Sequence[tuple[str, bytes]]


@dataclass(frozen=True)
class Draft:
    """What is None was not typed, and follows the mill."""

    number: int
    date: datetime.date | None = None
    orders: Mapping[str, int] | None = None
    settings: Settings | None = None
    by_hand: Mapping[str, Bales] = field(default_factory=dict)  # in place of the model's mixes
    tried: Mapping[str, tuple[Blend, Blend]] = field(
        default_factory=dict
    )  # a what-if: the mill's blend, and the one tried
    pins: Mapping[str, Json] = field(default_factory=dict)  # by name
    team: Mapping[str, Bales] = field(default_factory=dict)
    team_bales: Laydowns = field(default_factory=dict)  # where the team named them
    from_model: tuple[str, ...] = ()  # in a parallel run, the blends whose model's mix is to be released
    note: str = ""
    accepted: str = ""  # a digest of the breaches that were ticked
    reason: str = ""  # for releasing them
    correcting: bool = False  # it is a new revision of a release
    # Edits of the mill's tables that cannot be saved yet, and a digest of each table as it was when they began.
    edits: Mapping[str, list[Json]] = field(default_factory=dict)
    edits_began_on: Mapping[str, str] = field(default_factory=dict)
    before: Json | None = None  # what the last step that can be undone overwrote, and with what


def _optional(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda value: None if value is None else convert(value)


# How to write and to read each field that is not plain JSON.
_CODINGS: Mapping[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "date": (_optional(datetime.date.isoformat), _optional(datetime.date.fromisoformat)),
    "settings": (_optional(asdict), _optional(lambda stored: Settings(**stored))),
    "by_hand": (codec.write_mixes, codec.read_mixes),
    "team": (codec.write_mixes, codec.read_mixes),
    "team_bales": (codec.write_laydowns, codec.read_laydowns),
    "from_model": (list, tuple),
    "tried": (
        lambda tried: {name: list(map(codec.write_blend, pair)) for name, pair in tried.items()},
        lambda stored: {name: tuple(map(codec.read_blend, pair)) for name, pair in stored.items()},
    ),
}


def write_draft(draft: Draft) -> Json:
    return {
        name: _CODINGS[name][0](value) if name in _CODINGS else value for name, value in vars(draft).items()
    }


def read_draft(stored: Json) -> Draft:
    return Draft(
        **{name: _CODINGS[name][1](value) if name in _CODINGS else value for name, value in stored.items()}
    )


def _drafts(connection: sqlite3.Connection, owner: str) -> dict[int, Draft]:
    rows = connection.execute("SELECT number, content FROM drafts WHERE owner = ? ORDER BY number", (owner,))
    return {number: read_draft(codec.unpack(content)) for number, content in rows}


def drafts_of(ledger: Ledger, owner: str) -> dict[int, Draft]:
    with transaction(ledger.path) as connection:
        return _drafts(connection, owner)


def change_draft(ledger: Ledger, owner: str, seen: Draft, change: Callable[[Draft], Draft]) -> Draft:
    """Changes the stored draft, so that two tabs do not undo each other. If it is gone, `seen` comes back, changed."""
    with transaction(ledger.path, write=True) as connection:
        draft = change(_drafts(connection, owner).get(seen.number, seen))
        connection.execute("DELETE FROM drafts WHERE owner = ? AND number = ?", (owner, seen.number))
        connection.execute(
            "INSERT OR REPLACE INTO drafts (owner, number, content) VALUES (?, ?, ?)",
            (owner, draft.number, codec.pack(write_draft(draft))),
        )
    return draft


def rename_blends(ledger: Ledger, new_names: Mapping[str, str]) -> None:
    """In everybody's drafts. A correction goes on with the names that its release had."""

    def renamed(by_blend: Mapping[str, Any]) -> dict[str, Any]:
        left = {name: typed for name, typed in by_blend.items() if name not in new_names.values()}
        return {new_names.get(name, name): typed for name, typed in left.items()}

    def following(draft: Draft) -> Draft:
        settings = draft.settings
        return replace(
            draft,
            orders=draft.orders and renamed(draft.orders),
            settings=settings and replace(settings, step_by_blend=renamed(settings.step_by_blend)),
            by_hand=renamed(draft.by_hand),
            team=renamed(draft.team),
            team_bales=renamed(draft.team_bales),
            from_model=tuple(sorted(renamed(dict.fromkeys(draft.from_model)))),
        )

    with transaction(ledger.path, write=True) as connection:
        for owner, number, content in connection.execute(
            "SELECT owner, number, content FROM drafts"
        ).fetchall():
            if not (draft := read_draft(codec.unpack(content))).correcting:
                connection.execute(
                    "UPDATE drafts SET content = ? WHERE owner = ? AND number = ?",
                    (codec.pack(write_draft(following(draft))), owner, number),
                )


def drop_draft(ledger: Ledger, owner: str, number: int) -> None:
    with transaction(ledger.path, write=True) as connection:
        connection.execute("DELETE FROM drafts WHERE owner = ? AND number = ?", (owner, number))


def waiting_files(ledger: Ledger, owner: str) -> Files:
    """The files that a person uploaded and has not yet said what to do with."""
    with transaction(ledger.path) as connection:
        return connection.execute(
            "SELECT name, content FROM uploads WHERE owner = ? ORDER BY rowid", (owner,)
        ).fetchall()


def keep_waiting(ledger: Ledger, owner: str, files: Files) -> None:
    with transaction(ledger.path, write=True) as connection:
        connection.execute("DELETE FROM uploads WHERE owner = ?", (owner,))
        connection.executemany(
            "INSERT INTO uploads (owner, name, content) VALUES (?, ?, ?)", ((owner, *file) for file in files)
        )

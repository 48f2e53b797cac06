"""One person's work on an application before it is released. It changes nothing for anybody else."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from blend.domain.bale_list import Laydowns
from blend.domain.case import Blend
from blend.domain.plan import Recipes
from blend.domain.settings import Settings
from blend.mill.storage import codec, personal
from blend.mill.storage.codec import Json
from blend.mill.storage.ledger import Ledger


@dataclass(frozen=True)
class Draft:
    """What is None was not typed, and follows the mill."""

    number: int
    date: datetime.date | None = None
    orders: Mapping[str, int] | None = None
    settings: Settings | None = None
    by_hand: Mapping[str, Recipes] = field(default_factory=dict)  # in place of the model's mixes
    tried: Mapping[str, tuple[Blend, Blend]] = field(default_factory=dict)  # the mill's, and a what-if's
    pins: Mapping[str, Json] = field(default_factory=dict)  # what-ifs, by name
    team: Mapping[str, Recipes] = field(default_factory=dict)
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


def drafts_of(ledger: Ledger, owner: str) -> dict[int, Draft]:
    return {n: codec.read(stored, Draft) for n, stored in personal.stored_drafts(ledger, owner).items()}


def change_draft(ledger: Ledger, owner: str, seen: Draft, change: Callable[[Draft], Draft]) -> Draft:
    """Changes the stored draft, so that two tabs do not undo each other. If it is gone, `seen` comes back, changed."""

    def changed(stored: Json | None) -> Json:
        return codec.write(change(codec.read(stored, Draft) if stored else seen))

    return codec.read(personal.change_stored(ledger, owner, seen.number, changed), Draft)


def rename_blends(ledger: Ledger, new_names: Mapping[str, str]) -> None:
    """In everybody's drafts."""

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

    if new_names:
        change_all_drafts(ledger, following)


def change_all_drafts(ledger: Ledger, change: Callable[[Draft], Draft]) -> None:
    """Everybody's, except corrections, which keep to their own day."""
    personal.change_everybodys(
        ledger,
        lambda stored: stored if stored["correcting"] else codec.write(change(codec.read(stored, Draft))),
    )

"""What a person does to a draft beyond typing one value. Each step gives a new draft."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

from blend.domain.bale_list import Laydowns
from blend.domain.plan import Plan, Recipes
from blend.domain.rules.kind import Brief
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Workday
from blend.mill.storage import codec
from blend.mill.storage.codec import Json

T = TypeVar("T")


def _without(entries: Mapping[str, T], *names: str) -> dict[str, T]:
    return {name: entry for name, entry in entries.items() if name not in names}


def overwritten(draft: Draft, **typed: Any) -> Draft:
    """A step that can be undone. Only the fields that it overwrites are kept, so the undo leaves the rest alone."""
    if (changed := replace(draft, **typed)) == draft:
        return draft  # a second click must not forget what the first overwrote
    old, new = ({name: codec.write(each)[name] for name in typed} for each in (draft, changed))
    return replace(changed, before={"old": old, "new": new})


def can_undo(draft: Draft) -> bool:
    """Not once those fields were typed in again, as that would be lost."""
    return draft.before is not None and codec.read(codec.write(draft) | draft.before["new"], Draft) == draft


def undone(draft: Draft) -> Draft:
    if draft.before is None or not can_undo(draft):
        return draft
    return codec.read(codec.write(draft) | draft.before["old"] | {"before": None}, Draft)


def with_hand_edit(model: Plan, draft: Draft, blend: str, mix: Recipes) -> Draft:
    edits = {**draft.by_hand, blend: mix}
    return replace(draft, by_hand=_without(edits, blend) if mix == model.recipes[blend] else edits)


def with_team_mix(draft: Draft, blend: str, mix: Recipes) -> Draft:
    return replace(draft, team={**draft.team, blend: mix}, team_bales=_without(draft.team_bales, blend))


def with_team_mixes(draft: Draft, mixes: Mapping[str, Recipes], laydowns: Laydowns, **typed: Any) -> Draft:
    team_bales = {**_without(draft.team_bales, *mixes), **laydowns}
    return overwritten(draft, team={**draft.team, **mixes}, team_bales=team_bales, **typed)


def with_models_taken(draft: Draft, model: Plan) -> Draft:
    return with_team_mixes(draft, model.recipes, model.laydowns, from_model=tuple(sorted(model.mixes)))


def with_side(draft: Draft, blend: str, from_model: bool) -> Draft:
    others = set(draft.from_model) - {blend}
    return replace(draft, from_model=tuple(sorted(others | {blend} if from_model else others)))


def with_pin(draft: Draft, name: str, pin: Json) -> Draft:
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    return replace(draft, pins={**draft.pins, next(free for free in names if free not in draft.pins): pin})


def without_pin(draft: Draft, name: str) -> Draft:
    return replace(draft, pins=_without(draft.pins, name))


def trying(draft: Draft, day: Workday, relaxed: Brief) -> Draft:
    """A blend's relaxed rules become a what-if. A remedy that moves a slider just moves it."""
    if relaxed.settings != day.settings:
        return overwritten(draft, settings=relaxed.settings)
    name = relaxed.blend.name
    return replace(draft, tried={**draft.tried, name: (day.mill.blends[name], relaxed.blend)})


def carried_on(draft: Draft, following: Draft) -> Draft:
    """An overtaken draft as the next application's. What it leaves untyped comes from the draft that one has."""
    blank = vars(Draft(draft.number))
    typed = {name: value for name, value in vars(draft).items() if value != blank[name]}
    return replace(replace(following, **typed), correcting=False, accepted="", before=None)

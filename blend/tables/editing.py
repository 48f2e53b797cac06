"""Edits to a case's tables. They pass the same checks as an upload."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from blend.domain.case import Blend, Case
from blend.domain.errors import InputError, Remark
from blend.domain.settings import Settings
from blend.i18n import decimal_mark
from blend.tables.assembly.targets import NO_SUCH_MEAN
from blend.tables.cells import as_numbers
from blend.tables.checking import case_from_records
from blend.tables.columns import Column
from blend.tables.long_tables import lists_of, with_lists, without_lists
from blend.tables.records import PileRecords, RowValues, Tables, case_tables, class_records

_OF_RULES = ("blends", "limits", "targets", "shares")


class BadEdit(Exception):
    """An edit that did not pass the checks."""

    def __init__(self, problems: tuple[Remark, ...]) -> None:
        self.problems = problems


def editable_tables(case: Case) -> Tables:
    """Returns the tables for the editor.

    Those with a row for each bale are left empty. The classes are included, even the default ones.
    """
    bare = replace(without_lists(case), settings=None)
    return case_tables(bare) | {"classes": class_records(case.applications[0].scheme)}


def edited(case: Case, changes: Tables) -> Case:
    """Returns the case with these tables changed, or raises BadEdit.

    A blend that is renamed or deleted takes its rows in the other tables with it. Lists of bales are left
    as they are: the mill classes them again.
    """
    before = editable_tables(case)
    changes = {name: records for name, records in changes.items() if records != before.get(name)}
    tables = before | changes
    new_names = _new_blend_names(_names(before["blends"]), _names(tables["blends"]))
    settings = case.settings and _with_steps_following(case.settings, new_names)
    tables["stock"] = tables["stock"] + _emptied(case, tables["stock"])
    tables = {name: _following_blends(records, new_names) for name, records in tables.items()}
    try:
        new = replace(case_from_records(tables, lists_of(case)), settings=settings)
    except InputError as error:
        raise BadEdit(error.problems) from None
    unused = tuple(remark for remark in new.warnings if remark.text.template == NO_SUCH_MEAN.template)
    if unused and "previous_means" in changes:  # it would vanish from the grid unsaid
        raise BadEdit(unused)
    return with_lists(new, case, lambda blend: new_names.get(blend, blend))


def _emptied(case: Case, stock: list[RowValues]) -> list[RowValues]:
    """Gives a row of zero bales to each application of a history whose last pile was deleted."""
    numbers = {record.get("application") for record in stock}
    if len(case.applications) == 1 or None in numbers:
        return []
    [blank] = PileRecords(case.applications[0].scheme).nothing()
    return [blank | {"application": a.number} for a in case.applications if a.number not in numbers]


def is_filled(record: RowValues) -> bool:
    return any(value not in (None, "") and value is not False for value in record.values())


def as_typed(value: Any, column: Column) -> Any:
    """Numbers go into a grid as text: its own number cells read a pasted 3,8 as 38."""
    if column.kind == "flag":
        return bool(value)
    if value is None or isinstance(value, str):
        return value
    return f"{value:.15g}".replace(".", decimal_mark())


def from_typed(value: Any, column: Column) -> Any:
    """Turns a grid's text back into a number. Anything else stays as typed, for the checks to name."""
    if column.kind in ("text", "flag") or not (numbers := as_numbers(value)):
        return value
    number = numbers.get(decimal_mark(), next(iter(numbers.values())))
    return int(number) if float(number).is_integer() else number


def _names(blends: Iterable[RowValues]) -> list[str | None]:
    return [record.get("blend") for record in blends]


def _new_blend_names(old: list[str | None], new: list[str | None]) -> dict[str, str | None]:
    """Maps each renamed blend to its new name, and each deleted one to None."""
    if None in new:
        return {}
    new_names: dict[str, str | None] = {name: None for name in old if name and name not in new}
    if len(old) == len(new):
        new_names |= {
            was: now for was, now in zip(old, new, strict=True) if was and was in new_names and now not in old
        }
    return new_names


def _following_blends(records: list[RowValues], new_names: Mapping[str, str | None]) -> list[RowValues]:
    following = []
    for record in records:
        if record.get("blend") not in new_names:
            following.append(record)
        elif (new_name := new_names[record["blend"]]) is not None:
            following.append(record | {"blend": new_name})
    return following


def _with_steps_following(settings: Settings, new_names: Mapping[str, str | None]) -> Settings:
    steps = {
        new_name: step
        for name, step in settings.step_by_blend.items()
        if (new_name := new_names.get(name, name)) is not None
    }
    return replace(settings, step_by_blend=steps)


def blend_changes(case: Case, *changes: tuple[Blend, Blend]) -> Tables:
    """Returns the edit that puts each new blend wherever the old one holds."""

    def changed(blend: Blend) -> Blend:
        return next((new for old, new in changes if old == blend), blend)

    applications = tuple(
        replace(a, blends={name: changed(blend) for name, blend in a.blends.items()})
        for a in case.applications
    )
    tables = editable_tables(replace(case, applications=applications))
    return {name: tables[name] for name in _OF_RULES}


def blend_copied(tables: Tables, blend: str, name: str) -> Tables:
    """Returns the edit that adds a blend with the size and the rules of this one."""
    return {
        table: [
            *tables[table],
            *(record | {"blend": name} for record in tables[table] if record.get("blend") == blend),
        ]
        for table in _OF_RULES
    }

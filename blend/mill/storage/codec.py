"""The mill's things as JSON. This is a stored format: what it writes must stay readable.

A dataclass is written field by field, so a new field with a default needs nothing here.
"""

from __future__ import annotations

import datetime
import json
import zlib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, get_args, get_origin, get_type_hints

from cattrs import Converter
from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn, override

from blend.domain.bale_list import BaleList, Laydowns, bales_in
from blend.domain.case import Application, Blend, Consumption, Expected
from blend.domain.classes import Bales, Class, Pile, Scheme
from blend.domain.list_row import ListRow, Spread
from blend.domain.plan import Recipes
from blend.i18n import Text
from blend.mill.lookup import Thing
from blend.mill.record import Substitute
from blend.mill.state import OfferFile

Json = dict[str, Any]

_converter = Converter(detailed_validation=False)


class Unreadable(Exception):
    """Stored content is not what was written."""


@contextmanager
def decoding() -> Iterator[None]:
    """Goes around the reading of stored content and nothing else, as any other error is no sign of damage."""
    try:
        yield
    except (zlib.error, ValueError, LookupError, TypeError, AttributeError) as error:
        raise Unreadable from error


def write(value: Any, kind: Any = None) -> Any:
    return _converter.unstructure(value, kind)


def read(stored: Any, kind: Any) -> Any:
    with decoding():
        return _converter.structure(stored, kind)


def kinds_of(dataclass: type, but: Collection[str]) -> dict[str, Any]:
    """The types of its fields, by name, for a dataclass of which some are stored in another way."""
    return {name: kind for name, kind in get_type_hints(dataclass).items() if name not in but}


def write_fields(value: object, kinds: Mapping[str, Any]) -> Json:
    return {name: write(getattr(value, name), kind) for name, kind in kinds.items()}


def read_fields(stored: Json, kinds: Mapping[str, Any]) -> Json:
    """A field that an older format lacks is left out, and so keeps its default."""
    return {name: read(stored[name], kind) for name, kind in kinds.items() if name in stored}


def as_json(content: Any) -> str:
    return json.dumps(content, separators=(",", ":"), default=datetime.date.isoformat)


def pack(content: Any) -> bytes:
    """Compresses it, which also gives it a checksum."""
    return zlib.compress(as_json(content).encode())


def unpack(packed: bytes) -> Any:
    with decoding():
        return json.loads(zlib.decompress(packed))


def check(packed: bytes) -> None:
    """By its checksum alone, which keeps no other thread waiting."""
    with decoding():
        zlib.decompress(packed)


def _write_text(value: Any) -> Any:
    if isinstance(value, Text):
        return {
            "template": value.template,
            "values": {name: _write_text(part) for name, part in value.values.items()},
        }
    return value


def _read_text(stored: Any) -> Any:
    if isinstance(stored, dict):
        return Text(stored["template"], **{name: _read_text(part) for name, part in stored["values"].items()})
    return stored


def write_row(row: ListRow) -> list[Any]:
    cells = row.cells() | ({"received": row.received.isoformat()} if row.received else {})
    return [cells, row.pile, _write_text(row.held_out), row.entry, *([row.spreads] if row.spreads else [])]


def read_row(stored: list[Any]) -> ListRow:
    readings, pile, held_out, entry, *spreads = stored
    if "received" in readings:
        readings = {**readings, "received": datetime.date.fromisoformat(readings["received"])}
    row = ListRow.from_cells(readings, pile and Pile._make(pile), held_out and _read_text(held_out), entry)
    return (
        replace(row, spreads={name: Spread(*each) for name, each in spreads[0].items()}) if spreads else row
    )


def _write_laydowns(laydowns: Laydowns) -> Json:
    """Each row is written once, and the mixes point to it."""
    rows = {row.key: row for row in bales_in(laydowns)}
    index = {key: position for position, key in enumerate(rows)}
    mixes = {name: [[index[row.key] for row in bales] for bales in laid] for name, laid in laydowns.items()}
    return {"rows": [write_row(row) for row in rows.values()], "mixes": mixes}


def _read_laydowns(stored: Json) -> Laydowns:
    rows = [read_row(row) for row in stored["rows"]]
    return {
        name: tuple(tuple(rows[index] for index in mix) for mix in laid)
        for name, laid in stored["mixes"].items()
    }


def _form(kind: Any, writer: Callable[[Any], Any], reader: Callable[[Any], Any]) -> None:
    _converter.register_unstructure_hook_func(lambda other: other == kind, writer)
    _converter.register_structure_hook_func(lambda other: other == kind, lambda stored, _kind: reader(stored))


def _as_rows(key: Any, cells_of: Callable[[Any], Any], key_of: Callable[[Any], Any]) -> None:
    """JSON's keys are texts, so a mapping with others is written as rows: the key's cells, and then the value."""

    def has_key(kind: Any) -> bool:
        return get_origin(kind) in (Mapping, dict) and get_args(kind)[0] == key

    def writer(kind: Any) -> Callable[[Any], Any]:
        inner = _converter.get_unstructure_hook(get_args(kind)[1])
        return lambda mapping: [[*cells_of(key), inner(value)] for key, value in mapping.items()]

    def reader(kind: Any) -> Callable[[Any, Any], Any]:
        inner = _converter.get_structure_hook(of_value := get_args(kind)[1])
        return lambda rows, _kind: {key_of(row[:-1]): inner(row[-1], of_value) for row in rows}

    _converter.register_unstructure_hook_factory(has_key, writer)
    _converter.register_structure_hook_factory(has_key, reader)


def _fields(kind: type, **overrides: Any) -> None:
    _converter.register_unstructure_hook(kind, make_dict_unstructure_fn(kind, _converter, **overrides))
    _converter.register_structure_hook(kind, make_dict_structure_fn(kind, _converter, **overrides))


for _plain in (int, float, str, bool):  # as they are: digests tell 5 from 5.0
    _converter.register_structure_hook(_plain, lambda stored, _kind: stored)
for _time in (datetime.date, datetime.datetime):
    _form(_time, _time.isoformat, _time.fromisoformat)
_converter.register_unstructure_hook(bytes, bytes.hex)
_converter.register_structure_hook(bytes, lambda stored, _kind: bytes.fromhex(stored))
_form(frozenset[str], sorted, frozenset)
_as_rows(int, lambda number: [number], lambda cells: cells[0])
_as_rows(Pile, tuple, Pile._make)
_as_rows(tuple[str, str], tuple, tuple)
_form(
    Recipes,
    lambda recipes: list(recipes) if isinstance(recipes, tuple) else write(recipes, Bales),
    lambda stored: tuple(stored) if stored and isinstance(stored[0], dict) else read(stored, Bales),
)
_form(Thing, list, Thing._make)
_form(Substitute, list, Substitute._make)
_form(ListRow, write_row, read_row)
_form(BaleList, lambda rows: list(map(write_row, rows)), lambda stored: BaleList(map(read_row, stored)))
_form(Laydowns, _write_laydowns, _read_laydowns)
_form(
    Scheme, lambda scheme: write(list(scheme.classes)), lambda stored: Scheme(read(stored, tuple[Class, ...]))
)
_form(
    Mapping[str, Blend],
    lambda blends: write(list(blends.values())),
    lambda stored: {blend["name"]: read(blend, Blend) for blend in stored},
)
_form(
    OfferFile,
    lambda file: [file.name, file.content.hex(), list(file.answers.items())],
    lambda row: OfferFile(row[0], bytes.fromhex(row[1]), {tuple(subject): said for subject, said in row[2]}),
)
_fields(Consumption, simulated=override(omit=True))
_fields(Expected, deliveries=override(omit=True))
_fields(Application, scheme=override(rename="classes"), bale_list=override(omit=True))  # the versions hold it

"""How a table and a column are declared, and the columns that several tables share."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal

from blend.domain.classes import CHARACTERISTIC_NAMES, CODED
from blend.i18n import Text, language
from blend.tables.words import key

PER_WEIGHT = re.compile(
    r"(/ ?|\bp[oe]r )(lb|libra|pound|kg|[qk]u?ilo|@|arroba|t\b|ton)"
    r"|^(?>.*?(pre[cç]i?o|price|custo|cost|valor|\$)).*(@|[\W_](kg|lb|libra|quilo|arroba)\b)",
    re.IGNORECASE,
)
_PRICED = re.compile(r"pre[cç]i?o|price|cust|cost|valor|[$¢]|\b(c|cents|usd|brl)\b", re.IGNORECASE)
_OTHER_RULE = re.compile(r"[(\[].*\b(cv|fardos?|bales?|passo|step|varia\w+)\b", re.IGNORECASE)
_NO_COUNT = re.compile(r"\b(kg|t|ton\w*|lbs?|arrobas?)\b|[$@%]", re.IGNORECASE)  # "Saldo (kg)", "Qtd @"
MAX_MIX_SIZE = 500
MAX_MIXES = 1000
MAX_BALES = 10_000_000


@dataclass(frozen=True)
class Named:
    """`spellings` are the other names, split by |. The first is the one written in Portuguese.

    They are part of the file format, so they stay out of the catalogue, whose wording may change.
    """

    name: str
    spellings: str
    title: Text
    help: Text

    @property
    def header(self) -> str:
        return self.spellings.split("|")[0] if language() == "pt_BR" else self.name

    @property
    def keys(self) -> list[str]:
        return [key(spelling) for spelling in (self.name, *self.spellings.split("|"))]


@dataclass(frozen=True)
class Column(Named):
    """All that the readers, editors, workbooks and help know of a column."""

    kind: Literal["text", "whole", "number", "percent", "date", "flag"] = "text"
    low: float = 0
    high: float = MAX_BALES
    required: bool = False
    field: str = ""  # the domain field that holds it, if that has another name than the column
    everyday: bool = True  # templates and editors offer it even when it is not in use
    always_written: bool = False  # a saved table has it even when it is empty
    carried_down: bool = False  # an empty cell repeats the cell above
    in_points: bool = False  # a percent that is no share of a mix, so a dash means empty and not 0
    may_be_small: bool = False  # a percent for which a plain 0.8 is likelier 0.8% than 80%
    # In a bale list, a bad cell is an error if it counts the bales, and holds them out if it classes them.
    role: Literal["counts", "classes", "describes"] = "describes"

    @property
    def optional(self) -> Column:
        return replace(self, required=False)


@dataclass(frozen=True)
class Table(Named):
    columns: tuple[Column, ...] = ()
    quantity: str = ""  # the column that a total row adds up
    always_written: bool = False  # a saved case has it even when it has no rows
    written_whole: bool = False  # its empty columns are saved too, as a missing one means the default
    lists_bales: bool = False  # a row is a bale or a lot, and any further numeric column is kept with it

    def widened(self, columns: Iterable[Column]) -> Table:
        return replace(self, columns=(*self.columns, *columns))

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @property
    def everyday_columns(self) -> list[Column]:
        return [column for column in self.columns if column.everyday]

    def fields_in(self, domain_class: Any) -> dict[str, str]:
        """Maps each column to the field of this dataclass that holds it, if there is one."""
        names = {field.name for field in fields(domain_class)}
        held_in = {column.name: column.field or column.name for column in self.columns}
        return {column: field for column, field in held_in.items() if field in names}

    @cached_property
    def _by_key(self) -> dict[str, tuple[str, int]]:
        return {
            k: (column.name, rank)
            for column in self.columns
            for rank, k in reversed(list(enumerate(column.keys)))
        }

    def recognise(self, header: str) -> tuple[str, int] | None:
        """Returns the column that a header names, and how far down its spellings the header stands."""
        if PER_WEIGHT.search(header):
            if not _PRICED.search(header) or "price" not in self.by_name:
                return None
            return ("price_per_kg", 0) if "price_per_kg" in self.by_name else ("price", 99)
        without_unit = re.sub(r"\(.*?\)|\[.*?\]", "", header)
        named = self._by_key.get(key(without_unit))
        if named and named[0].endswith(("min", "max")) and _OTHER_RULE.search(header):
            named = None  # "Mic máx (fardo)" is no limit of the mean
        named = self._by_key.get(key(header)) or named
        return None if named and named[0] == "bales" and _NO_COUNT.search(header) else named

    def missing(self, present: set[str]) -> list[str]:
        """Lists the required columns that are absent. The coded classes may stand in place of the code."""
        given = present | {"code"} if present >= set(CODED) else present
        return [column.name for column in self.columns if column.required and column.name not in given]


CHARACTERISTIC_SPELLINGS = {
    "type": "Tipo",
    "reduction": "Redução",
    "category": "Categoria|cat",
    "micronaire": "Micronaire|mic|micronair|micronario",
    "origin": "Procedência|origem|proced|proc|UF|produtor|fornecedor|grower|supplier|fazenda|farm|producer|productor|proveedor|origen|finca",
}

APPLICATION = Column(
    "application",
    "Aplicação|aplic|nº aplicação|application number",
    Text("Application"),
    Text("The number of the planning round. Only a history needs it."),
    "whole",
    high=10**9,
)
SINCE = replace(
    APPLICATION,
    help=Text("Only if this changed during a history: the application from which the row holds."),
    everyday=False,
)
BLEND = Column(
    "blend",
    "Mistura|blend name|nome da mistura|misturas|blends",
    Text("Blend"),
    Text("The blend's name."),
    required=True,
)
CODE = Column(
    "code",
    "Código|classificação|cod|classification|pile code|código da pilha|pile|pilha|rótulos de linha|row labels",
    Text("Code"),
    Text("Type, reduction, category and micronaire, as in E05F."),
    required=True,
)
CODE_PARTS = tuple(
    Column(
        k,
        CHARACTERISTIC_SPELLINGS[k],
        CHARACTERISTIC_NAMES[k],
        Text("With the other three classes, may stand in place of the code."),
        everyday=False,
    )
    for k in CODED
)
ORIGIN = Column(
    "origin",
    CHARACTERISTIC_SPELLINGS["origin"],
    Text("Origin"),
    Text("Where the cotton comes from. Sticky cotton is an origin of its own."),
    required=True,
)
BALES = Column(
    "bales",
    "Fardos|quantidade de fardos|qtde fardos|qtd fardos|nº fardos|number of bales|quantidade|qtde|qtd|quant|quantity|qty|pacas|cantidad|saldo|saldo atual|saldo final|saldo fardos|saldo em fardos|fardos em estoque|fardos disponíveis|qtde atual|quantidade atual|balance|on hand",
    Text("Bales"),
    Text("A whole number of bales. Rows of one pile add up."),
    "whole",
    required=True,
)
PRICE = Column(
    "price",
    "Preço|preço por fardo|price per bale|custo|cost|precio|preço unitário|valor unitário|custo unitário|unit price",
    Text("Price"),
    Text("The price of one bale."),
    "number",
    high=10**9,
)
LOCATION = Column(
    "location",
    "Local|localização|armazém|depósito|endereço|warehouse|almacén|bodega|ubicación",
    Text("Location"),
    Text("Where the pile is kept."),
)
BLOCKED = Column(
    "blocked",
    "Bloqueado|bloqueada|bloqueio",
    Text("Blocked"),
    Text("Yes keeps these bales out of every mix."),
    "flag",
)
STATUS = Column(
    "status",
    "Situação|situação do fardo|situação do lote|status do fardo|status do lote|bale status|lot status|stock status|situación|estatus|disponibilidade|disponibilidad|availability",
    Text("Status"),
    Text("A word such as free, blocked or used. Used bales are left out."),
    everyday=False,
)
RELEASED = Column(
    "released",
    "Liberado|liberada|liberação|aprovado|aprobado|approved",
    Text("Released for use"),
    Text("No keeps these bales out of every mix."),
    everyday=False,
)
STATUS_COLUMNS = (STATUS.name, RELEASED.name)  # they are read into `blocked`, and not kept
CHARACTERISTIC = Column(
    "characteristic",
    "Característica",
    Text("Characteristic"),
    Text("One of type, reduction, category, micronaire and origin."),
    required=True,
    carried_down=True,
)
CLASS = Column(
    "class",
    "Classe|classificação|classification",
    Text("Class"),
    Text("One value of the characteristic, such as F."),
    required=True,
    field="name",
)

"""The columns of a bale or lot list, under the headers that HVI instruments and mills give them."""

from __future__ import annotations

from dataclasses import replace

from blend.i18n import Text
from blend.tables.columns import (
    APPLICATION,
    BALES,
    BLOCKED,
    CHARACTERISTIC_SPELLINGS,
    LOCATION,
    ORIGIN,
    PRICE,
    Column,
    Table,
)

_FOR_SCI = Text("Needed only to work out SCI, where the list has neither category nor SCI.")
_KEPT = Text("Kept with the bale. It does not change its class.")


def _reading(name: str, spellings: str, title: Text, help: Text, high: float = 900) -> Column:
    return Column(name, spellings, title, help, "number", high=high)


BALE_LIST = Table(
    "bale_list",
    "Romaneio|romaneio hvi|hvi|lista de fardos|lot list|lista de lotes",
    Text("Bale list"),
    Text(
        "A row for each bale or lot, with its HVI readings. It is classed into piles, and may stand in place of the stock."
    ),
    (
        replace(APPLICATION, role="counts"),
        Column(
            "bale",
            "Fardo|bale id|bale number|bale no|nº fardo|número do fardo|código do fardo|sai|sub id|etiqueta",
            Text("Bale"),
            Text("The bale's number."),
        ),
        Column(
            "lot", "Lote|lot id|lot number|lot no|nº lote", Text("Lot"), Text("The lot's name or number.")
        ),
        replace(
            BALES.optional, high=100_000, help=Text("In a list of lots, the bales of each."), role="counts"
        ),
        replace(ORIGIN.optional, always_written=True),
        Column(
            "micronaire",
            CHARACTERISTIC_SPELLINGS["micronaire"] + "|mike",
            Text("Micronaire"),
            Text("The reading, such as 4.2."),
            "number",
            high=900,
            required=True,
            role="classes",
        ),
        Column(
            "grade",
            "CG|cgrd|color grade|colour grade|c grade|grau de cor|tipo|type",
            Text("Colour grade"),
            Text("Such as 31 or 31-3. Only the first two digits count."),
            required=True,
            role="classes",
        ),
        Column(
            "category",
            CHARACTERISTIC_SPELLINGS["category"],
            Text("Category"),
            Text("The score or the class. Without it, the category is cut from SCI."),
            role="classes",
        ),
        Column(
            "reduction",
            "Redução|exceção|exception|trashy",
            Text("Reduction"),
            Text("Standard, or exception for a trashy bale. Empty means standard."),
            role="classes",
        ),
        Column(
            "sticky",
            "Pegajosidade|pegajoso|stickiness|caramelização",
            Text("Sticky"),
            Text("Yes puts the bale in an origin of its own."),
            "flag",
            role="classes",
        ),
        Column(
            "sci",
            "SCI|spinning consistency index",
            Text("SCI"),
            Text("The spinning consistency index."),
            "number",
            -900,
            900,
            role="classes",
        ),
        _reading("strength", "RES|str|resistência|resist", Text("Strength"), _FOR_SCI),
        _reading("length", "UHML|uhm|len|comprimento|compr", Text("Length (mm or inches)"), _FOR_SCI),
        _reading("uniformity", "UI|unf|unif|uniformidade", Text("Uniformity"), _FOR_SCI),
        _reading("rd", "Rd|reflectância|reflectance", Text("Rd"), _FOR_SCI),
        _reading("plus_b", "Mais b|+b|amarelamento|yellowness", Text("+b"), _FOR_SCI),
        Column("leaf", "Folha|leaf grade|grau de folha", Text("Leaf"), _KEPT),
        Column("trash", "TrID|trash id", Text("Trash"), _KEPT),
        Column("weight", "Peso|kilos|quilos|kg|peso líquido|peso líq|net weight", Text("Weight (kg)"), _KEPT),
        PRICE,
        replace(LOCATION, spellings=LOCATION.spellings + "|pilha|pile"),
        replace(BLOCKED, role="counts"),
    ),
    "bales",
)

"""The columns of a bale or lot list, under the headers that HVI instruments and mills give them."""

from __future__ import annotations

from dataclasses import replace

from blend.i18n import Text
from blend.tables.columns import (
    APPLICATION,
    BALES,
    BLEND,
    BLOCKED,
    CHARACTERISTIC_SPELLINGS,
    LOCATION,
    MAX_MIX_SIZE,
    MAX_MIXES,
    ORIGIN,
    PRICE,
    RELEASED,
    STATUS,
    Column,
    Table,
)

_FOR_SCI = Text("A reading. It also serves to work out SCI, where the list has neither category nor SCI.")
_MEASURED = Text("A reading, on which a blend may have targets.")
_FOR_SHARES = Text("A blend may have a rule on its share.")
_KEPT = Text("Kept with the bale. It does not change its class.")


def _reading(name: str, spellings: str, title: Text, help: Text, high: float = 900, low: float = 0) -> Column:
    return Column(name, spellings, title, help, "number", low, high)


def further_reading(header: str) -> Column:
    """A numeric column that the format does not know. It is kept, as a target may name it."""
    return _reading(header, header, Text("{name}", name=header), _MEASURED, 10**9, -(10**9))


def further_text(header: str) -> Column:
    """A text column that the format does not know. It is kept where a share names it."""
    return Column(header, header, Text("{name}", name=header), _FOR_SHARES)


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
            "Fardo|bale id|bale number|bale no|nº fardo|número do fardo|código do fardo|sai|sub id|etiqueta|gin bale number|permanent bale id|pbi|paca|nº paca|número de paca",
            Text("Bale"),
            Text("The bale's number."),
        ),
        Column(
            "lot",
            "Lote|lot id|lot number|lot no|nº lote|número do lote|gin code number|gin code",
            Text("Lot"),
            Text("The lot's name or number."),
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
            "CG|cgrd|color grade|colour grade|c grade|grau de cor|official color grade|grado de color|grade|color|colour|grado|tipo|type",
            Text("Colour grade"),
            Text("Such as 31 or 31-3. Only the first two digits count."),
            always_written=True,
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
        _reading("strength", "RES|str|resistência|resist|fiber strength", Text("Strength"), _FOR_SCI),
        _reading(
            "length",
            "UHML|uhm|len|comprimento|compr|length mm|uhml mm|longitud|largo|fiber length|upper half mean length|staple|staple length|fiber staple length",
            Text("Length (mm, inches or 32nds)"),
            _FOR_SCI,
        ),
        _reading(
            "uniformity",
            "UI|unf|unif|uniformidade|uniformidad|uniformity index|length uniformity|length uniformity index",
            Text("Uniformity"),
            _FOR_SCI,
        ),
        _reading("rd", "Rd|reflectância|reflectance|color rd", Text("Rd"), _FOR_SCI),
        _reading("plus_b", "Mais b|+b|amarelamento|yellowness|color +b|amarillez", Text("+b"), _FOR_SCI),
        _reading(
            "sfi",
            "SFI|sf|fibras curtas|fibra curta|índice de fibras curtas|short fibre|short fiber|short fiber index",
            Text("Short fibre (%)"),
            _MEASURED,
        ),
        _reading(
            "elongation",
            "Alongamento|elg|elong|along|elongação|elongación",
            Text("Elongation (%)"),
            _MEASURED,
        ),
        _reading(
            "maturity", "Maturidade|mat|maturity index|maturity ratio|madurez", Text("Maturity"), _MEASURED
        ),
        _reading("leaf", "Folha|leaf grade|lf|grau de folha|hoja|grado de hoja", Text("Leaf"), _MEASURED),
        _reading("trash", "TrID|trash id|impurezas", Text("Trash"), _MEASURED),
        _reading(
            "weight",
            "Peso|kilos|quilos|kg|peso líquido|peso líq|net weight|peso neto|peso total|peso do lote|total weight|lot weight",
            Text("Weight (kg)"),
            _KEPT,
            150_000,
        ),
        Column(
            "received",
            "Recebido em|recebido|recebimento|data de recebimento|data de entrada|entrada|date received|received on",
            Text("Received"),
            Text("The day that the bale came. Of equally good bales, the older is taken."),
            "date",
        ),
        Column("crop", "Safra|crop year|cosecha", Text("Crop"), _FOR_SHARES),
        Column("certificate", "Certificado|certificação|certification", Text("Certificate"), _FOR_SHARES),
        Column(
            "stack_order",
            "Ordem na pilha|ordem no lote|posição na pilha|order in the stack",
            Text("Order in the stack"),
            Text("Within its lot, 1 is reached first. Without it, the list's order holds."),
            "whole",
            high=10**6,
        ),
        Column(
            "opened",
            "Aberto|lote aberto|open",
            Text("Opened"),
            Text("Yes if bales have been taken from its lot. Open lots are finished first."),
            "flag",
        ),
        PRICE,
        _reading(
            "price_per_kg",
            "Preço por kg|preço kg|price kg",
            Text("Price per kg"),
            Text("Times the weight, it gives the bale's price where that is empty."),
        ),
        replace(LOCATION, spellings=LOCATION.spellings + "|pilha|pile|bloco"),
        replace(BLOCKED, role="counts"),
        Column(
            "block_reason",
            "Motivo do bloqueio|reason for the block",
            Text("Reason for the block"),
            Text("Why the bale is blocked."),
        ),
        STATUS,
        RELEASED,
    ),
    "bales",
    lists_bales=True,
)
DELIVERIES = Table(
    "deliveries",
    "Entregas|entrega|delivery",
    Text("Deliveries"),
    Text("Bales that come before an application, with the columns of a bale list."),
    (
        replace(
            BALE_LIST.columns[0], required=True, help=Text("The application before which the bales come.")
        ),
        *BALE_LIST.columns[1:],
    ),
    "bales",
    lists_bales=True,
)
ISSUED = Table(
    "issued",
    "Baixas|fardos baixados|fardos consumidos|issued bales|bales issued",
    Text("Bales issued"),
    Text("The bales that went into each real mix. With the opening bale list, they make a history."),
    (
        replace(APPLICATION, required=True),
        BLEND,
        Column(
            "mix",
            "Mista|nº mista|mix number",
            Text("Mix"),
            Text("The mix's number: 1, 2 and so on."),
            "whole",
            1,
            MAX_MIXES,
            required=True,
        ),
        BALE_LIST.by_name["bale"],
        BALE_LIST.by_name["lot"],
        replace(
            BALES.optional, high=MAX_MIX_SIZE, help=Text("How many bales of the lot, where no bale is named.")
        ),
    ),
)

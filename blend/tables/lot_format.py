"""The tables and columns about lots and shares."""

from dataclasses import replace

from blend.i18n import Text
from blend.tables.bale_list_format import BALE_LIST
from blend.tables.columns import BALES, BLEND, MAX_MIX_SIZE, SINCE, Column, Table

_BLEND = replace(BLEND, carried_down=True)
_COLUMN = Column(
    "column",
    "Coluna|campo|atributo|attribute",
    Text("Column"),
    Text("Such as crop, origin (the grower) or certificate, or any text column of the bale list."),
    required=True,
)
_VALUE = Column("value", "Valor", Text("Value"), Text("One value in that column. Empty means each value."))


def _percent(name: str, spellings: str, title: Text, help: Text) -> Column:
    return Column(name, spellings, title, help, "percent", high=100, in_points=True)


MAX_LOTS = Column(
    "max_lots",
    "Máx lotes|máximo de lotes|máx de lotes|lotes máx|máx lotes por mista|máximo de lotes por mista|lotes por mista|lots per mix|max lots per mix|most lots",
    Text("Most lots"),
    Text("The most lots that one mix may draw on."),
    "whole",
    1,
    MAX_MIX_SIZE,
)
MIN_LOT_BALES = Column(
    "min_lot_bales",
    "Mín fardos por lote|mínimo de fardos por lote|min bales per lot|fewest bales of a lot",
    Text("Fewest bales of a lot"),
    Text("In planning by lot, a mix takes at least so many of a lot, except its last ones. Empty means 2."),
    "whole",
    1,
    MAX_MIX_SIZE,
)
SHARES = Table(
    "shares",
    "Cotas|cota|share rules|regras de participação",
    Text("Shares"),
    Text(
        "The part of a mix that a crop, a grower or a certificate may take. Give the bale list's column (such as Grower), the value (the grower's name) and the percentage."
    ),
    (
        SINCE,
        _BLEND,
        _COLUMN,
        _VALUE,
        _percent(
            "min_pct",
            "Mínimo %|mínimo|mín|min|minimum",
            Text("Minimum %"),
            Text("The least share, in percent."),
        ),
        _percent(
            "max_pct",
            "Máximo %|máximo|máx|max|maximum",
            Text("Maximum %"),
            Text("The greatest share, in percent."),
        ),
        _percent(
            "max_step",
            "Variação máxima|variação máx|step|passo|max step pct",
            Text("Step (points)"),
            Text("How far the share may move from one mix to the next."),
        ),
    ),
)
PREVIOUS_LOTS = Table(
    "previous_lots",
    "Lotes anteriores|última receita|receita anterior|last recipe|previous recipe",
    Text("Previous lots"),
    Text("Each blend's last recipe: the bales of each lot in its last mix."),
    (
        SINCE,
        _BLEND,
        replace(BALE_LIST.by_name["lot"], required=True),
        replace(BALES, high=MAX_MIX_SIZE, help=Text("In one mix.")),
    ),
    "bales",
)
PREVIOUS_SHARES = Table(
    "previous_shares",
    "Cotas anteriores",
    Text("Previous shares"),
    Text("The shares in each blend's last mix. Without them, they are worked out from its lots."),
    (
        SINCE,
        _BLEND,
        _COLUMN,
        replace(_VALUE, help=Text("One value in that column. Empty is for the bales that have none.")),
        replace(
            _percent(
                "share_pct", "Participação %|participação|share", Text("Share %"), Text("Of the last mix.")
            ),
            required=True,
        ),
    ),
)


def column_named(typed: str) -> str | None:
    """One of the bale list's own text columns, under any header that it may have."""
    name = (BALE_LIST.recognise(typed) or ("",))[0]
    return name if name and BALE_LIST.by_name[name].kind == "text" else None

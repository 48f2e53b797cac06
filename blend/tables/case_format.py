"""The tables of a case, declared once for reading, templates, editors and help."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from blend.i18n import Text
from blend.tables.bale_list_format import BALE_LIST, DELIVERIES, ISSUED
from blend.tables.columns import (
    APPLICATION,
    BALES,
    BLEND,
    BLOCKED,
    CHARACTERISTIC,
    CLASS,
    CODE,
    CODE_PARTS,
    LOCATION,
    MAX_BALES,
    MAX_MIX_SIZE,
    MAX_MIXES,
    ORIGIN,
    PRICE,
    RELEASED,
    SINCE,
    STATUS,
    Column,
    Table,
)
from blend.tables.lot_format import MAX_LOTS, MIN_LOT_BALES, PREVIOUS_LOTS, PREVIOUS_SHARES, SHARES
from blend.tables.target_format import LOT_CAP, MIX_KG, PREVIOUS_MEANS, TARGETS

CLOSING_STOCK = {"en": "Closing stock", "pt_BR": "Estoque final"}  # a plan workbook's names for the stock

_PILE = (CODE, *CODE_PARTS, ORIGIN)
_BLEND_OF_BLOCK = replace(BLEND, carried_down=True)


def _mean(name: str, spellings: str, title: Text) -> Column:
    return Column(
        name,
        spellings,
        title,
        Text("One end of the range for the mix's mean. Empty means no limit."),
        "number",
        high=900,
    )


def _percent(name: str, spellings: str, title: Text, help: Text, **properties: Any) -> Column:
    return Column(name, spellings, title, help, "percent", high=100, **properties)


_SPECIFICATION = Text("The share that the mill would like. It does not bind.")

STOCK = Table(
    "stock",
    "Estoque|estoques|stocks|inventory|posição de estoque|estoque inicial|opening stock|closing stock|estoque final",
    Text("Stock"),
    Text("The bales in the warehouse, by pile."),
    (APPLICATION, *_PILE, BALES, PRICE, LOCATION, BLOCKED, STATUS, RELEASED),
    "bales",
    always_written=True,
)
BLENDS = Table(
    "blends",
    "Misturas|mistura|blend",
    Text("Blends"),
    Text("One row for each blend. Only its name and the bales in one mix are needed."),
    (
        SINCE,
        BLEND,
        Column(
            "bales_per_mix",
            "Fardos por mista|fardos mista|quantidade de fardos por mista|mix size|tamanho da mista|tamanho|fardos|bales|quantidade",
            Text("Bales per mix"),
            Text("Bales of cotton in one mix, without recovered fibre."),
            "whole",
            1,
            MAX_MIX_SIZE,
            required=True,
            field="size",
        ),
        _mean(
            "micronaire_min",
            "Micronaire mín|micronaire mínimo|mic min|min micronaire|micronaire minimum|micronaire inferior",
            Text("Micronaire min"),
        ),
        _mean(
            "micronaire_max",
            "Micronaire máx|micronaire máximo|mic max|max micronaire|micronaire maximum|micronaire superior",
            Text("Micronaire max"),
        ),
        _mean(
            "category_min",
            "Categoria mín|categoria mínima|cat min|min category|category minimum|categoria inferior",
            Text("Category min"),
        ),
        _mean(
            "category_max",
            "Categoria máx|categoria máxima|cat max|max category|category maximum|categoria superior",
            Text("Category max"),
        ),
        Column(
            "plant", "Fábrica|unidade|planta|factory", Text("Plant"), Text("The plant that runs the blend.")
        ),
        Column(
            "recovered_bales",
            "Fardos recuperados|fibra recuperada|fardos de fibra recuperada|recuperados",
            Text("Recovered bales"),
            Text("Bales of recovered fibre laid with each mix, on top of its cotton."),
            "whole",
            high=MAX_MIX_SIZE,
        ),
        LOT_CAP,
        MAX_LOTS,
        MIN_LOT_BALES,
        MIX_KG,
    ),
    "bales_per_mix",
    always_written=True,
)
DEMAND = Table(
    "demand",
    "Demanda|pedido|pedidos|orders|programação",
    Text("Demand"),
    Text("The mixes ordered of each blend."),
    (
        APPLICATION,
        Column("date", "Data|dia", Text("Date"), Text("The day of the application, day first."), "date"),
        BLEND,
        Column(
            "mixes",
            "Mistas|mistas pedidas|quantidade de mistas|qtde mistas|nº mistas|mixes ordered|number of mixes|quantidade|qtde|qtd",
            Text("Mixes"),
            Text("How many mixes to make."),
            "whole",
            high=MAX_MIXES,
            required=True,
        ),
    ),
    "mixes",
    always_written=True,
)
LIMITS = Table(
    "limits",
    "Limites|limites de liberação|release limits|especificação|especificações|specification|specifications|spec",
    Text("Limits"),
    Text("The share of a mix that each class may take. A class with no row is free."),
    (
        SINCE,
        _BLEND_OF_BLOCK,
        CHARACTERISTIC,
        replace(CLASS, help=Text("One value of the characteristic, or * for each class not listed.")),
        _percent(
            "min_pct",
            "LIL|min|mínimo|minimum|mín pct|mínimo pct|limite inferior|limite inferior de liberação|limite mínimo",
            Text("Minimum %"),
            Text("The least share, in percent: 15 means 15%. Empty means 0."),
            always_written=True,
        ),
        _percent(
            "max_pct",
            "LSL|max|máximo|maximum|máx pct|máximo pct|limite superior|limite superior de liberação|limite máximo",
            Text("Maximum %"),
            Text("The greatest share, in percent. Empty means 100; a dash means not accepted."),
            always_written=True,
        ),
        _percent(
            "spec_min_pct",
            "LIE|spec min|limite inferior de especificação",
            Text("Specification min %"),
            _SPECIFICATION,
        ),
        _percent("spec_std_pct", "Std|spec std|standard|padrão", Text("Standard %"), _SPECIFICATION),
        _percent(
            "spec_max_pct",
            "LSE|spec max|limite superior de especificação",
            Text("Specification max %"),
            _SPECIFICATION,
        ),
        _percent(
            "max_step_pct",
            "Variação máxima|max step|step|passo|variação máx",
            Text("Step (points)"),
            Text("This class's own step, in place of the sliders'."),
            in_points=True,
        ),
    ),
)
PREVIOUS = Table(
    "previous",
    "Mistas anteriores|mista anterior|anterior|anteriores|previous mixes|previous mix|última mista|últimas mistas",
    Text("Previous mixes"),
    Text("The last mix made of each blend. A blend without one has no step rule."),
    (
        SINCE,
        _BLEND_OF_BLOCK,
        *_PILE,
        replace(BALES, spellings=BALES.spellings + "|bales per mix|fardos por mista"),
    ),
    "bales",
)
CONSUMED = Table(
    "consumed",
    "Consumo|consumido|consumidos|consumption",
    Text("Consumption"),
    Text("The bales that the mill really took in each application, over all its mixes."),
    (APPLICATION, BLEND.optional, *_PILE, BALES),
    "bales",
)
ARRIVALS = Table(
    "arrivals",
    "Chegadas|entradas|recebimentos",
    Text("Arrivals"),
    Text("Bales expected before an application; negative if they leave."),
    (
        replace(APPLICATION, required=True, help=Text("The application before which the bales come.")),
        *_PILE,
        replace(BALES, low=-MAX_BALES),
        PRICE,
    ),
    "bales",
)
CLASSES = Table(
    "classes",
    "Classes|classificações|class scheme|esquema de classes|códigos",
    Text("Classes"),
    Text(
        "The mill's own classes, alike ones next to each other. A characteristic with no rows keeps the default ones."
    ),
    (
        CHARACTERISTIC,
        CLASS,
        Column(
            "label",
            "Nome|rótulo|descrição|name",
            Text("Label"),
            Text("Another name by which files may call the class."),
        ),
        Column(
            "value",
            "Valor médio|valor|midpoint|ponto médio",
            Text("Midpoint"),
            Text("What a bale of this class counts for in a mean."),
            "number",
            high=900,
        ),
        Column(
            "grades",
            "Graus de cor|colour grades|color grades",
            Text("Colour grades"),
            Text("The colour grades of a type; for an exception type, their first digits."),
        ),
        Column(
            "from_reading",
            "A partir da leitura",
            Text("From reading"),
            Text("The lowest micronaire, or category score, of the class."),
            "number",
            high=900,
        ),
        Column(
            "from_sci",
            "A partir do SCI",
            Text("From SCI"),
            Text("The lowest SCI of a category. An assumption, used when a bale list has no category."),
            "number",
            high=900,
        ),
        Column(
            "exception",
            "Exceção",
            Text("Exception"),
            Text("Yes if the class marks an exception bale."),
            "flag",
        ),
    ),
    written_whole=True,
)
SETTINGS = Table(
    "settings",
    "Configurações|ajustes",
    Text("Settings"),
    Text("The settings saved with the data."),
    (
        Column("setting", "Configuração", Text("Setting"), Text("The setting's name."), required=True),
        Column(
            "applies_to",
            "Vale para",
            Text("Applies to"),
            Text("The characteristic, blend or reading that it is for."),
            always_written=True,
        ),
        Column("value", "Valor", Text("Value"), Text("The setting's value."), required=True),
    ),
)

TABLES = {
    table.name: table
    for table in (
        STOCK,
        BLENDS,
        DEMAND,
        LIMITS,
        PREVIOUS,
        CONSUMED,
        ARRIVALS,
        CLASSES,
        BALE_LIST,
        TARGETS,
        PREVIOUS_MEANS,
        SHARES,
        PREVIOUS_LOTS,
        PREVIOUS_SHARES,
        DELIVERIES,
        ISSUED,
        SETTINGS,
    )
}

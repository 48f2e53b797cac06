"""The tables of a case and their columns, declared once for reading, templates, editors and help."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

from blend.domain.classes import CHARACTERISTIC_NAMES, CODED
from blend.files.words import key
from blend.i18n import Text, language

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
    kind: str = "text"  # or whole, number, percent, date, flag
    low: float = 0
    high: float = MAX_BALES
    required: bool = False

    @property
    def optional(self) -> Column:
        return replace(self, required=False)


@dataclass(frozen=True)
class Table(Named):
    columns: tuple[Column, ...] = ()
    quantity: str = ""  # the column that a total row adds up

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @property
    def everyday_columns(self) -> list[Column]:
        """For templates and editors: without the second spelling of a code, and the dating of rows."""
        return [column for column in self.columns if column is not SINCE and column not in CODE_PARTS]

    @cached_property
    def _by_key(self) -> dict[str, tuple[str, int]]:
        return {
            k: (column.name, rank)
            for column in self.columns
            for rank, k in reversed(list(enumerate(column.keys)))
        }

    def recognise(self, header: str) -> tuple[str, int] | None:
        """The column that a header names, and how far down its spellings the header stands."""
        without_unit = re.sub(r"\(.*?\)|\[.*?\]", "", header)
        return self._by_key.get(key(header)) or self._by_key.get(key(without_unit))

    def missing(self, present: set[str]) -> list[str]:
        """The required columns that are not there. The four classes may stand in place of the code."""
        found = present | {"code"} if present >= set(CODED) else present
        return [column.name for column in self.columns if column.required and column.name not in found]


CHARACTERISTIC_SPELLINGS = {
    "type": "Tipo",
    "reduction": "Redução",
    "category": "Categoria|cat",
    "micronaire": "Micronaire|mic|micronair",
    "origin": "Procedência|origem|proced|proc|UF|produtor|fornecedor|grower|supplier",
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
    APPLICATION, help=Text("Only if this changed during a history: the application from which the row holds.")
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
    "Código|classificação|cod|classification|pile code|código da pilha|pile|pilha",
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
    "Fardos|quantidade de fardos|qtde fardos|qtd fardos|nº fardos|number of bales|quantidade|qtde|qtd|quant|quantity|qty|saldo",
    Text("Bales"),
    Text("A whole number of bales. Rows of one pile add up."),
    "whole",
    required=True,
)
PRICE = Column(
    "price",
    "Preço|preço por fardo|price per bale|custo|cost",
    Text("Price"),
    Text("The price of one bale."),
    "number",
    high=10**9,
)
LOCATION = Column(
    "location",
    "Local|localização|armazém|depósito|endereço|warehouse",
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
CHARACTERISTIC = Column(
    "characteristic",
    "Característica",
    Text("Characteristic"),
    Text("One of type, reduction, category, micronaire and origin."),
    required=True,
)
CLASS = Column(
    "class",
    "Classe|classificação|classification",
    Text("Class"),
    Text("One value of the characteristic, such as F."),
    required=True,
)
_PILE = (CODE, *CODE_PARTS, ORIGIN)


def _mean(name: str, spellings: str, title: Text) -> Column:
    return Column(
        name,
        spellings,
        title,
        Text("One end of the range for the mix's mean. Empty means no limit."),
        "number",
        high=900,
    )


def _percent(name: str, spellings: str, title: Text, help: Text) -> Column:
    return Column(name, spellings, title, help, "percent", high=100)


_SPECIFICATION = Text("The share that the mill would like. It does not bind.")

STOCK = Table(
    "stock",
    "Estoque|estoques|stocks|inventory|posição de estoque|estoque inicial|opening stock|closing stock|estoque final",
    Text("Stock"),
    Text("The bales in the warehouse, by pile."),
    (APPLICATION, *_PILE, BALES, PRICE, LOCATION, BLOCKED),
    "bales",
)
BLENDS = Table(
    "blends",
    "Misturas|mistura|blend",
    Text("Blends"),
    Text("Each blend's size and the ranges of its means."),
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
            True,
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
    ),
    "bales_per_mix",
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
)
LIMITS = Table(
    "limits",
    "Limites|limites de liberação|release limits|especificação|especificações|specification|specifications|spec",
    Text("Limits"),
    Text("The share of a mix that each class may take. A class with no row is free."),
    (
        SINCE,
        BLEND,
        CHARACTERISTIC,
        replace(CLASS, help=Text("One value of the characteristic, or * for each class not listed.")),
        _percent(
            "min_pct",
            "LIL|min|mínimo|minimum|mín pct|mínimo pct|limite inferior|limite inferior de liberação|limite mínimo",
            Text("Minimum %"),
            Text("The least share, in percent: 15 means 15%. Empty means 0."),
        ),
        _percent(
            "max_pct",
            "LSL|max|máximo|maximum|máx pct|máximo pct|limite superior|limite superior de liberação|limite máximo",
            Text("Maximum %"),
            Text("The greatest share, in percent. Empty means 100; a dash means not accepted."),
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
        ),
    ),
)
PREVIOUS = Table(
    "previous",
    "Mistas anteriores|mista anterior|anterior|anteriores|previous mixes|previous mix|última mista|últimas mistas",
    Text("Previous mixes"),
    Text("The last mix made of each blend. A blend without one has no step rule."),
    (SINCE, BLEND, *_PILE, replace(BALES, spellings=BALES.spellings + "|bales per mix|fardos por mista")),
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
)
SETTINGS = Table(
    "settings",
    "Configurações|ajustes",
    Text("Settings"),
    Text("The settings saved with the data."),
    (
        Column("setting", "Configuração", Text("Setting"), Text("The setting's name."), required=True),
        Column(
            "applies_to", "Vale para", Text("Applies to"), Text("The characteristic or blend that it is for.")
        ),
        Column("value", "Valor", Text("Value"), Text("The setting's value."), required=True),
    ),
)

TABLES = {
    table.name: table
    for table in (STOCK, BLENDS, DEMAND, LIMITS, PREVIOUS, CONSUMED, ARRIVALS, CLASSES, SETTINGS)
}

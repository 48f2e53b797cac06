"""The tables about readings, and the headers under which targets stand as columns of the blends."""

from __future__ import annotations

import re
from dataclasses import replace

from blend.domain.readings import READINGS
from blend.i18n import Text
from blend.tables.bale_list_format import BALE_LIST
from blend.tables.columns import BLEND, MAX_MIX_SIZE, SINCE, Column, Table
from blend.tables.words import fold

_BLEND = replace(BLEND, carried_down=True)
_READING = Column(
    "reading",
    "Leitura|leitura hvi|propriedade|parâmetro|característica|property|parameter",
    Text("Reading"),
    Text("Such as micronaire, length, strength, rd or plus_b, or any numeric column of the bale list."),
    required=True,
)


def _figure(name: str, spellings: str, title: Text, help: Text) -> Column:
    return Column(name, spellings, title, help, "number", -(10**6), 10**6)


_OF_MEAN = Text("One end of the range for the mix's mean. Empty means no limit.")
_OF_BALE = Text("A bale beyond this is kept out of the blend.")
RULES = (
    _figure("min", "Mínimo|mín|minimum|média mín|média mínima|mean min", Text("Minimum"), _OF_MEAN),
    _figure("max", "Máximo|máx|maximum|média máx|média máxima|mean max", Text("Maximum"), _OF_MEAN),
    Column(
        "max_step",
        "Variação máxima|variação máx|variação|step|passo|passo máx|passo máximo",
        Text("Step of the mean"),
        Text("How far the mean may move from one mix to the next."),
        "number",
        high=1000,
    ),
    Column(
        "max_cv_pct",
        "CV máximo|cv máx|cv|max cv|cv pct|cv máx pct",
        Text("Maximum CV %"),
        Text("The most that the bales of one mix may vary, in percent of their mean."),
        "percent",
        high=100,
        in_points=True,
        may_be_small=True,
    ),
    _figure("bale_min", "Mínimo por fardo|mín por fardo|fardo mín|mín fardo", Text("Bale min"), _OF_BALE),
    _figure("bale_max", "Máximo por fardo|máx por fardo|fardo máx|máx fardo", Text("Bale max"), _OF_BALE),
)
TARGETS = Table(
    "targets",
    "Metas|meta|target|metas hvi",
    Text("Targets"),
    Text(
        "The range of each mean, and how far it may move from one mix to the next, on the bale list's readings."
    ),
    (SINCE, _BLEND, _READING, *RULES),
)
PREVIOUS_MEANS = Table(
    "previous_means",
    "Médias anteriores|média anterior|últimas médias",
    Text("Previous means"),
    Text("The means of each blend's last mix, from which the first step is measured."),
    (
        SINCE,
        _BLEND,
        _READING,
        replace(
            _figure("mean", "Média|average|valor|value", Text("Mean"), Text("The mean of the last mix.")),
            required=True,
        ),
    ),
)
LOT_CAP = Column(
    "max_lot_pct",
    "Máx pct por lote",
    Text("Most of one lot %"),
    Text("The most of one mix that one lot may be, in percent."),
    "percent",
    high=100,
    in_points=True,
)
LOT_CAP_IN_BALES = replace(
    LOT_CAP, name="max_lot_bales", title=Text("Bales of one lot"), kind="whole", low=1, high=MAX_MIX_SIZE
)
MIX_KG = Column(
    "mix_kg",
    "Peso da mista (kg)|peso da mista|peso por mista|kg por mista|peso|mix weight|weight per mix|kg per mix|weight",
    Text("Weight of a mix (kg)"),
    Text("It is kept, and is no rule: a mix is planned by its bales."),
    "number",
    high=10**6,
    everyday=False,
)
WIDE_TARGETS = replace(TARGETS, columns=(SINCE, BLEND, MIX_KG))  # a row for each blend

_WORDS = {
    word: meaning
    for meaning, words in {
        "min": "min minimo minima minimum inferior",
        "max": "max maximo maxima maximum superior cap",
        "step": "step passo variacao var delta degrau change",
        "cv": "cv",
        "bale": "bale bales fardo fardos individual",
        "lot": "lot lote",
        "pct": "% pct percent percentual porcentagem",
        "aim": "meta alvo target ideal desvio sd tolerancia tolerance faixa range lotes lots",
        "": "de da do of the por per um one mesmo same mean media medio limite limit entre mistas mista mix "
        "mixes mm in inch inches pol polegadas 32 32nds g gf tex",
    }.items()
    for word in words.split()
}


def reading_named(name: str) -> str | None:
    """Finds one of the usual readings under any header that a bale list may give it."""
    bare = re.sub(r"(?i)[ _](mm|in|inch|inches|pol|polegadas|32|32nds)$", "", name)
    column = (BALE_LIST.recognise(name) or BALE_LIST.recognise(bare) or ("",))[0]
    return column if column in (*READINGS, "weight", "price", "price_per_kg") else None


def _split(header: str) -> tuple[set[str], str]:
    """What a header's words say of a rule, and the other words, which name the reading."""
    words = re.findall(r"[^\W_]+|%", header)
    rest = " ".join(word for word in words if fold(word) not in _WORDS)
    return {meaning for word in words if (meaning := _WORDS.get(fold(word)))}, rest


def target_column(header: str) -> Column | None:
    """The column for a header such as "UHML mín". It is called "rule:reading", with any unit that is stated."""
    said, reading = _split(header)
    if "lot" in said:
        if reading or said & {"min", "cv", "step", "aim"}:
            return None
        return LOT_CAP if "pct" in said else LOT_CAP_IN_BALES if "bale" in said else None
    rule = {
        "min": "min",
        "max": "max",
        "bale min": "bale_min",
        "bale max": "bale_max",
        "step": "max_step",
        "max step": "max_step",
        "cv": "max_cv_pct",
        "cv max": "max_cv_pct",
    }.get(" ".join(sorted(said - {"pct"})))
    if not rule or not reading:
        return None
    column = TARGETS.by_name[rule]
    unit = re.search(r"(?i)(?<![a-z\d])(mm|in|inch|inches|pol|polegadas|32)(nds)?(?![a-z\d])", header)
    if known := reading_named(reading):
        reading = f"length ({unit[1]})" if unit and known == "length" else known
        column = replace(column, high=min(column.high, 900)) if known in READINGS else column
    return replace(column, name=f"{rule}:{reading}")


def looks_like_a_target(header: str) -> bool:
    said, reading = _split(header)
    return bool(said - {"bale", "pct"} or reading_named(reading))

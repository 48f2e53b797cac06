"""What a status column says of a row: its bales are free, blocked, or no longer in stock."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

from blend.domain.errors import Place
from blend.i18n import Text
from blend.tables.cells import DASHES, Cell, as_flag, as_text
from blend.tables.columns import RELEASED, STATUS, Column
from blend.tables.rows import Findings, ParsedTable, Row
from blend.tables.words import fold

FREE, BLOCKED, GONE = "free", "blocked", "gone"
_MEANINGS = {FREE: Text("free"), BLOCKED: Text("blocked"), GONE: Text("not in stock")}
_MOST_ASKED = 12  # further unknown words share one question
_MOST_LOOKED_AT = 2000  # different texts of an unread column
_ENDING = "[oa]s?"
_FREE = re.compile(
    rf"(liberad|aprovad|aprobad|ativ|activ|desbloquead|estocad|armazenad|almacenad){_ENDING}"
    r"|disponivel|disponiveis|disponibles?|disp|lib|livres?|libres?|ok|normal|available|free|released|approved"
    r"|active|unblocked|unrestricted|on hand|(em |no |in |en )?(estoque|stock|existencia)"
)
_BLOCKED = re.compile(
    r"\b((bloquead|retid|retenid|reservad|reprovad|rejeitad|rechazad|avariad|danificad|danad|molhad|mojad"
    rf"|contaminad|empenhad|suspens|interditad|segregad|inativ|inactiv){_ENDING}"
    r"|bloq|bloqueio|bloqueo|[qc]uarentena|indisponivel|indisponible|pendente|pendiente|analise|analisis"
    r"|aguardando|transito|blocked|hold|held|reserved|rejected|damaged|wet|quarantined?|unavailable|pending"
    r"|restricted|inactive|transit)\b"
)
_GONE = re.compile(
    r"((consumid|usad|utilizad|baixad|vendid|devolvid|devuelt|expedid|despachad|esgotad|agotad|cancelad)"
    rf"{_ENDING}|baixa|baja|saida|salida|consumed|used|issued|sold|returned|shipped|cancell?ed"
    r"|(sem|sin|fora de|fuera de|out of|not in) (estoque|stock|existencia))( (em|en|on|in|na|no) .*)?"
)
_NOT = re.compile(r"(nao|not|no|sin|sem) (.*)")
_DATES_AN_EXIT = re.compile(
    r"(data|dt|fecha)\b.*\b(baixa|baja|consumo|saida|bloqueio)|date (used|issued|consumed)"
)
_SPEAKS_OF_STATUS = re.compile(r"\b(situa\w+|status|estado|state|condi\w+)\b")


def meaning_of(word: str) -> str | None:
    """Only a whole known phrase frees a bale or takes it out of the stock. One word among others blocks it."""
    text = re.sub(r"^\w{1,2} ?[-:] | ?\(.*?\)$|[.!]+$", "", fold(word)).replace(
        "_", " "
    )  # as in "2 - Retido"
    if _GONE.fullmatch(text):
        return GONE
    if (denied := _NOT.fullmatch(text)) and not _FREE.fullmatch(text):
        return BLOCKED if _FREE.fullmatch(denied[2]) else None
    return BLOCKED if _BLOCKED.search(fold(word)) else FREE if _FREE.fullmatch(text) else None


def status_column(header: str, cells: list[Cell]) -> Column | None:
    """“Estado” may hold origins and “Disponível” counts, so it takes their cells to make them a status."""
    if _SPEAKS_OF_STATUS.search(fold(header)) and any(meaning_of(as_text(cell)) for cell in cells):
        return STATUS
    flags = cells and all(as_text(cell).isalpha() and as_flag(cell) is not None for cell in cells)
    return RELEASED if flags and meaning_of(header.rstrip("?")) == FREE and fold(header) != "normal" else None


def apply_statuses(parsed: ParsedTable, findings: Findings) -> None:
    """Blocks rows and drops rows, before their cells are read: what is gone need not be readable."""
    if "blocked" in parsed.headers:  # a word may stand there in place of yes or no
        words = {cell: meaning_of(as_text(cell)) for cell in {row["blocked"] or "" for row in parsed.rows}}
        for row in parsed.rows:
            if (meaning := words.get(row["blocked"])) == BLOCKED:
                _block(row, as_text(row["blocked"]))
            elif meaning == FREE:
                row.values["blocked"] = False
    for name in ("status", "released"):
        if name not in parsed.headers:
            continue
        cells = [row.values.pop(name, "") for row in parsed.rows]
        first = dict(zip(reversed(cells), reversed(parsed.rows), strict=True))
        meanings = _meanings(parsed, name, {cell: first[cell] for cell in dict.fromkeys(cells)}, findings)
        for cell, count in Counter(cells).items():
            if meanings[cell] == GONE:
                text = Text(
                    "Rows marked “{word}” were left out, as they are not in stock: {count}.",
                    word=as_text(cell),
                    count=count,
                )
                findings.warn(first[cell].place(name), text)
        for row, cell in zip(parsed.rows, cells, strict=True):
            if meanings[cell] == BLOCKED:
                word = as_text(cell)
                _block(row, word if name == "status" and word else f"{parsed.headers[name]}: {word or '–'}")
        parsed.rows[:] = [row for row, cell in zip(parsed.rows, cells, strict=True) if meanings[cell] != GONE]
        if cells and not parsed.rows:
            text = Text("Every row is marked as not in stock. Check that this is the right file.")
            findings.error(parsed.source.place(), text)


def _block(row: Row, reason: str) -> None:
    row.values["blocked"] = True
    row.values["block_reason"] = row["block_reason"] or reason


def _meanings(parsed: ParsedTable, name: str, first: dict[Cell, Row], findings: Findings) -> dict[Cell, str]:
    def known(cell: Cell) -> str | None:
        flag = as_flag(cell) if name == "released" else None
        return meaning_of(as_text(cell)) if flag is None else FREE if flag else BLOCKED

    meanings, header = {cell: known(cell) for cell in first}, parsed.headers[name]
    said = set(meanings.values())
    for count, cell in enumerate([cell for cell, meaning in meanings.items() if meaning is None]):
        word, assumed = as_text(cell), BLOCKED
        topic = f"{name}:{fold(word) if count < _MOST_ASKED else 'others'}"
        text = Text("What does “{word}” mean in the column “{header}”?", word=word, header=header)
        if not word or word in DASHES:
            if FREE not in said:  # only the exceptions are marked
                meanings[cell] = FREE
                continue
            assumed = BLOCKED if name == "released" and BLOCKED not in said else FREE
            topic, text = (
                f"{name}:empty",
                Text("What does an empty cell mean in the column “{header}”?", header=header),
            )
        elif count >= _MOST_ASKED:
            text = Text("What do the other words mean in the column “{header}”?", header=header)
        meanings[cell] = findings.ask(parsed.source, topic, first[cell].place(name), text, _MEANINGS, assumed)
    return {cell: meaning or BLOCKED for cell, meaning in meanings.items()}


def warn_if_status(header: str, cells: Iterable[Cell], place: Place, findings: Findings) -> None:
    """A column that was not read may be the one that says which bales are not free."""
    distinct = dict.fromkeys(cells)
    texts = (cell for cell in distinct if isinstance(cell, str | bool) and cell != "")
    words = [
        as_text(cell) for cell in islice((cell for cell in texts if not str(cell).isdigit()), _MOST_LOOKED_AT)
    ]
    telling = [word for word in words if meaning_of(word) in (BLOCKED, GONE)]
    if not telling and (meaning_of(header.rstrip("?")) or _SPEAKS_OF_STATUS.search(fold(header))):
        telling = [word for word in words if word.isalpha() and as_flag(word) is not None]
    if not telling and _DATES_AN_EXIT.fullmatch(fold(header).replace("_", " ")):
        telling = [as_text(cell) for cell in distinct if as_text(cell) not in ("", *DASHES)]
    if telling:
        text = Text(
            "The column “{header}” was not read, though it holds “{word}”, so its bales count as free. If it says which bales are blocked or used, match it by hand as the status.",
            header=header,
            word=telling[0][:60],
        )
        findings.warn(place, text)

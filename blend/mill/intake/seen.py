"""What a person was told about an earlier file, and need not be told aloud about the next."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from blend.digest import digest
from blend.domain.errors import Remark
from blend.i18n import speaking
from blend.tables.questions import Question

MOST_KEPT = 300


def mark_of(item: Remark | Question) -> str:
    """Empty for what is told every time: an open question, and a warning that counts this file's bales."""
    if isinstance(item, Question):
        return digest(repr((item.form.signature, item.topic, item.value)), 12) if item.value else ""
    with speaking("en"):
        return (
            ""
            if "count" in item.text.values
            else digest(str(replace(item, place=replace(item.place, file=""))), 12)
        )


def with_seen(marks: str, items: Iterable[Remark | Question]) -> str:
    return " ".join(list(dict.fromkeys([*marks.split(), *filter(None, map(mark_of, items))]))[-MOST_KEPT:])

"""The one way to find a bale by its number, typed or scanned."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Generic, Protocol, TypeVar

SHORTEST_TAG, SHORTEST_END = 12, 4  # digits: of a whole tag, and of the end of one that a list may hold
SCANNERS_PREFIX = "]C1"


class Numbered(Protocol):
    @property
    def bale(self) -> str | None: ...
    @property
    def lot(self) -> str | None: ...


T = TypeVar("T", bound=Numbered)


def plain(text: str) -> str:
    return "".join(text.split()).lower()


def _digits(text: str) -> str:
    """A GS1-128 is printed with "(00)". Scanners leave the brackets out, and some put "]C1" first."""
    return plain(text).removeprefix(SCANNERS_PREFIX.lower()).replace("(", "").replace(")", "")


def bare(text: str) -> str:
    """Also without the leading zeros, which Excel drops."""
    return (text.lower() if text.isalnum() else _digits(text)).lstrip("0")


def called(names: Iterable[str | None], text: str) -> set[str]:
    near = {name for name in names if name and bare(name) == bare(text)}
    return {name for name in near if plain(name) == plain(text)} or near


def lot_called(lots: Collection[str | None], text: str) -> str | None:
    """The one that a file means, if there is no doubt."""
    meant = {text} if text in lots else called(lots, text)
    return meant.pop() if len(meant) == 1 else None


def is_whole_tag(text: str) -> bool:
    return bool(re.fullmatch(rf"\d{{{SHORTEST_TAG},40}}", _digits(text)))


def _ends(text: str) -> set[str]:
    """What a list may hold of a whole tag: its last digits, with or without the check digit."""
    tag = _digits(text)
    if not is_whole_tag(tag):
        return set()
    return {
        bare(whole[-length:]) for whole in (tag, tag[:-1]) for length in range(SHORTEST_END, len(whole) + 1)
    } - {""}


def keys_of(text: str) -> set[str]:
    """A bale that the text names has a number whose `bare` form is among these."""
    return {bare(text), bare(text.rpartition("/")[2]), *_ends(text)}


def numbered(items: Iterable[T], text: str) -> list[T]:
    """Those that the text names, by the first of these ways that finds any. More than one bale is a doubt."""
    keys, tag = keys_of(text), _digits(text)
    near = [(item, item.bale, item.lot or "") for item in items if item.bale and bare(item.bale) in keys]
    ways = (
        (item for item, bale, lot in near if plain(text) in (plain(bale), plain(f"{lot}/{bale}"))),
        (item for item, bale, _lot in near if bare(bale) == bare(text)),
        # A US tag is the gin's five digits and the bale's seven, and the gin's code is the lot.
        (item for item, bale, lot in near if lot.zfill(5) + bale.zfill(7) == tag.zfill(12)),
        (item for item, bale, _lot in near if bare(bale) in _ends(text)),
    )
    return next(filter(None, map(list, ways)), [])


def of_lot(items: Sequence[T], lot: str) -> list[T]:
    """Those of this lot, also if a file has it in another case or without its zeros; else those of no lot."""
    return (
        [item for item in items if item.lot == lot]
        or [item for item in items if item.lot and bare(item.lot) == bare(lot)]
        or [item for item in items if not item.lot]
    )


class TagIndex(Generic[T]):
    """For looking many numbers up in a long list."""

    def __init__(self, items: Iterable[T]) -> None:
        self._by_key: dict[str, list[T]] = defaultdict(list)
        for item in items:
            if item.bale:
                self._by_key[bare(item.bale)].append(item)

    def near(self, text: str) -> list[T]:
        return [item for key in sorted(keys_of(text)) for item in self._by_key.get(key, ())]

    def find(self, text: str, lot: str | None = None) -> list[T]:
        """Numbers may repeat from lot to lot. Where either side names no lot, the number alone decides."""
        near = self.near(text)
        if lot:
            near = of_lot(near, lot)
        return numbered(near, text)

    def get(self, row: Numbered) -> T | None:
        """The one bale that a file's row is, if there is no doubt."""
        found = self.find(row.bale, row.lot) if row.bale else []
        return found[0] if len({(item.lot, item.bale) for item in found}) == 1 else None

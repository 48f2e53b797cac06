"""Matches a file's words to the case's characteristics, classes, codes, origins and blends."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from blend.domain.classes import CHARACTERISTIC_NAMES, CHARACTERISTICS, CODED, Pile, Scheme
from blend.i18n import Text
from blend.tables.columns import CHARACTERISTIC_SPELLINGS
from blend.tables.rows import Findings, Row, is_saved
from blend.tables.words import fold, key, suggestion

# What people call the default classes (micronaire as in Table 2 of Zago, 2005).
_CLASS_WORDS = {
    ("reduction", "0"): "o|padrao|standard|normal",
    ("reduction", "T"): "excecao|exception|excessao|trashy",
    ("category", "1"): "1-2|1 a 2|1 e 2",
    ("category", "3"): "3-4|3 a 4|3 e 4",
    ("category", "5"): "5-7|5 a 7|5, 6 e 7",
    ("micronaire", "L"): "extra fino|extrafino|extra-fino|extra fine",
    ("micronaire", "X"): "muito fino|very fine",
    ("micronaire", "F"): "fino|fine",
    ("micronaire", "M"): "medio|medium",
    ("micronaire", "G"): "grosso|coarse",
    ("micronaire", "H"): "muito grosso|very coarse",
}
_CHARACTERISTICS = {
    key(word): k for k, words in CHARACTERISTIC_SPELLINGS.items() for word in (k, *words.split("|"))
}
_CHARACTERISTICS |= {"tipopadrao": "type", "standardtype": "type"} | {
    "tipoexcecao": "type",
    "exceptiontype": "type",
}


def characteristic_called(word: str) -> str | None:
    return _CHARACTERISTICS.get(key(word)) or _CHARACTERISTICS.get(
        key(word).removesuffix("s").replace("origen", "origem")
    )


def looks_like_a_class(word: str) -> bool:
    return len(word) <= 2 or any(fold(word) in words.split("|") for words in _CLASS_WORDS.values())


def characteristic_in(row: Row, findings: Findings) -> str | None:
    characteristic = characteristic_called(row["characteristic"])
    if characteristic is None:
        known = [*CHARACTERISTICS, *(words.split("|")[0] for words in CHARACTERISTIC_SPELLINGS.values())]
        text = Text(
            "“{value}” is not a characteristic. {remedy}",
            value=row["characteristic"],
            remedy=suggestion(row["characteristic"], known),
        )
        findings.error(row.place("characteristic"), text)
    return characteristic


@lru_cache(maxsize=4096)
def _without_decimals(name: str) -> str:
    """Some programs write the class or origin 3 as 3.0."""
    return re.sub(r"^(\d+)[.,]00?$", r"\1", name)


def _without_strays(name: str) -> str:
    """A mark between two digits is no stray: 1.1 is not 11."""
    return re.sub(r"(?<![\d\s.,_–-])[\s.,_–-]+|[\s.,_–-]+(?![\d\s.,_–-])", "", fold(name)) or name


class Names:
    def __init__(self, scheme: Scheme, findings: Findings) -> None:
        self.scheme, self.findings = scheme, findings
        self._classes: dict[str, dict[str, str]] = {k: {} for k in CHARACTERISTICS}
        for item in scheme.classes:
            words = _CLASS_WORDS.get((item.characteristic, item.name), "").split("|")
            self._classes[item.characteristic] |= {
                fold(word): item.name for word in (*words, item.label) if word
            }
        for item in scheme.classes:
            self._classes[item.characteristic][fold(item.name)] = item.name
        self._codes: dict[str, list[tuple[str, ...]]] = {}
        self._blends: dict[str, str] = {}
        self._bare_origins = {_without_strays(name): name for name in self._classes["origin"].values()}
        self._plain_spellings: dict[str, str] = {}
        self._joined: set[str] = set()

    def know_blends(self, names: Iterable[str]) -> None:
        self._blends = {fold(name): name for name in names}

    def blend_called(self, name: str) -> str | None:
        return self._blends.get(fold(name)) or self._blends.get(
            re.sub(r"^(mistura|blend):? ", "", fold(name))
        )

    def blend(self, row: Row, column: str = "blend") -> str | None:
        blend = self.blend_called(row[column])
        if blend is None:
            remedy = suggestion(row[column], self._blends.values())
            self.findings.error(
                row.place(column),
                Text("“{value}” is not in the table of blends. {remedy}", value=row[column], remedy=remedy),
            )
        return blend

    def origin(self, name: str) -> str:
        """Origins need no declaring. The first spelling met is kept."""
        name = _without_decimals(name)
        if fold(name) not in self._classes["origin"]:
            self._bare_origins.setdefault(_without_strays(name), name)
        return self._classes["origin"].setdefault(fold(name), name)

    def origin_in(self, row: Row, column: str = "origin", typed: str = "") -> str:
        """In a person's file, an origin that differs from a known one by a stray dot, hyphen or space is that one."""
        typed = _without_decimals(typed or row[column])
        if known := self._classes["origin"].get(fold(typed)):
            return known
        if is_saved(row.source):
            return self.origin(typed)
        if (known := self._bare_origins.get(_without_strays(typed))) is None:
            known = self.origin(self._plain_spellings.get(_without_strays(typed), typed))
        if fold(known) != fold(typed) and typed not in self._joined:
            self._joined.add(typed)
            text = Text(
                "The origin “{value}” was read as “{origin}”. If they are two origins, give them names that differ more.",
                value=typed,
                origin=known,
            )
            self.findings.warn(row.place(column), text)
        return known

    def know_origins(self, spellings: Iterable[str]) -> None:
        """Of the spellings of a new origin, the first without a stray mark at either end is kept."""
        for name in spellings:
            if name == name.strip(".,-_"):
                self._plain_spellings.setdefault(_without_strays(name), name)

    def class_called(self, characteristic: str, name: str) -> str | None:
        if characteristic == "origin":
            return self.origin(name)
        known = self._classes[characteristic]
        return known.get(fold(name)) or known.get(_without_decimals(name))

    def class_in(self, row: Row, column: str, characteristic: str) -> str | None:
        if characteristic == "origin":
            return self.origin_in(row, column)
        name = self.class_called(characteristic, row[column])
        if name is None:
            known = [
                word for item in self.scheme.of(characteristic) for word in (item.name, item.label) if word
            ]
            remedy = suggestion(
                row[column], [*known, *self._classes[characteristic]] if len(row[column]) > 2 else known
            )
            text = Text(
                "“{value}” is not a class of {characteristic}. {remedy} Or add it to the table of classes.",
                value=row[column],
                characteristic=CHARACTERISTIC_NAMES[characteristic],
                remedy=remedy,
            )
            self.findings.error(row.place(column), text)
        return name

    def splits(self, code: str) -> list[tuple[str, ...]]:
        """Lists every way to read a code as classes. O and 0 are swapped only if there is no other way."""
        if code not in self._codes:
            exact = list(self._split(fold(code), CODED, lenient=False))
            self._codes[code] = exact or list(self._split(fold(code), CODED, lenient=True))
        return self._codes[code]

    def _split(self, text: str, characteristics: tuple[str, ...], lenient: bool) -> Iterator[tuple[str, ...]]:
        if not characteristics:
            if not text:
                yield ()
            return
        text = text.lstrip(" -./_") if lenient else text
        for name in self.scheme.ranks[characteristics[0]]:
            spelt, start = fold(name), text[: len(fold(name))]
            if start == spelt or (lenient and start.replace("o", "0") == spelt.replace("o", "0")):
                for rest in self._split(text[len(spelt) :], characteristics[1:], lenient):
                    yield (name, *rest)

    def pile(self, row: Row) -> Pile | None:
        if all(row[k] is not None for k in CODED):
            classes = [name for k in CODED if (name := self.class_in(row, k, k))]
            if len(classes) < len(CODED):
                return None
            if row["code"] and (splits := self.splits(row["code"])) and tuple(classes) not in splits:
                self.findings.error(
                    row.place("code"),
                    Text(
                        "The code “{value}” and the four classes in this row disagree. Mend one of them.",
                        value=row["code"],
                    ),
                )
            return Pile._make([*classes, self.origin_in(row)])
        splits = self.splits(row["code"])
        if len(splits) == 1:
            return Pile._make([*splits[0], self.origin_in(row)])
        self.findings.error(row.place("code"), self._bad_code(row["code"], len(splits)))
        return None

    def _bad_code(self, code: str, ways: int) -> Text:
        if ways:
            return Text(
                "The code “{value}” can be read in more than one way. Give type, reduction, category and micronaire in four columns.",
                value=code,
            )
        wrong = [
            (k, letter) for k, letter in zip(CODED, code, strict=False) if not self.class_called(k, letter)
        ]
        for k, letter in wrong:
            if len(code) == len(CODED) and len(wrong) == 1:
                return Text(
                    "In the code “{value}”, “{letter}” is not a class of {characteristic}. {remedy} Or add it to the table of classes.",
                    value=code,
                    letter=letter,
                    characteristic=CHARACTERISTIC_NAMES[k],
                    remedy=suggestion(letter, self.scheme.ranks[k]),
                )
        example = "".join(next(iter(self.scheme.ranks[k])) for k in CODED)
        return Text(
            "“{value}” is not a code. A code is type, reduction, category and micronaire, as in {example}. A mill's own classes go in the table of classes.",
            value=code,
            example=example,
        )

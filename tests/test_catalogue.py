"""The Portuguese catalogue is complete, has nothing stale, and keeps every placeholder."""

import ast
import re

from babel.messages.pofile import read_po

from blend.i18n import CATALOGUE, Text, speaking
from tests.cases import ROOT

SOURCES = [*ROOT.glob("blend/**/*.py"), *ROOT.glob("pages/*.py")]
CALLS = [
    node
    for path in SOURCES
    for node in ast.walk(ast.parse(path.read_text("utf-8")))
    if isinstance(node, ast.Call)
]


def literal(call):
    first = call.args[0] if call.args else None
    return first.value if isinstance(first, ast.Constant) and isinstance(first.value, str) else None


def test_the_catalogue_matches_the_code():
    with CATALOGUE.open("rb") as file:
        translated = {message.id: message.string for message in read_po(file) if message.id}
    assert set(translated) == {literal(c) for c in CALLS if getattr(c.func, "id", "") in ("_", "Text")} - {
        None
    }
    for english, portuguese in translated.items():
        assert portuguese
        assert sorted(re.findall(r"{.*?}", english)) == sorted(re.findall(r"{.*?}", portuguese)), english


def test_no_words_go_to_the_screen_untranslated():
    on_screen = [
        c
        for c in CALLS
        if getattr(getattr(c.func, "value", None), "id", "") == "st"
        and c.func.attr not in ("form", "get_option", "space")
    ]
    assert on_screen
    assert [literal(call) for call in on_screen if re.search("[A-Za-z]", literal(call) or "")] == []


def test_numbers_follow_the_language():
    text = Text("{count} bales", count=1234.5)
    assert str(text) == "1,234.5 bales"
    with speaking("pt-BR"):
        assert str(text) == "1.234,5 fardos"

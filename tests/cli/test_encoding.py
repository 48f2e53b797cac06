"""Redirected output, where the system's encoding is a code page."""

import io
import json
import os
import sys
from contextlib import redirect_stdout

import pytest

from blend.cli import terminal
from blend.cli.encoding import prepare_output
from blend.reports.listings.listing import Listing

SAID = "✓ violação ≥ 3 “Łódź”"


@pytest.fixture(autouse=True)
def _no_console(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(os, "device_encoding", lambda _number: None)
    monkeypatch.setattr(sys, "stderr", io.StringIO())


def write(target, say):
    with os.fdopen(target, "w", encoding="cp1252") as stream, redirect_stdout(stream):
        prepare_output()
        say()


def piped(say):
    reader, writer = os.pipe()
    write(writer, say)
    with os.fdopen(reader, "rb") as stream:
        return stream.read().rstrip()


def test_a_file_gets_utf_8(tmp_path):
    write(os.open(tmp_path / "plan.txt", os.O_WRONLY | os.O_CREAT), lambda: print(SAID, end=""))
    assert (tmp_path / "plan.txt").read_text("utf-8") == SAID


def test_an_encoding_that_the_user_chose_is_kept(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    write(os.open(tmp_path / "plan.txt", os.O_WRONLY | os.O_CREAT), lambda: print("✗ violação", end=""))
    assert (tmp_path / "plan.txt").read_text("cp1252") == "X violação"


def test_a_pipe_keeps_its_code_page_and_spells_out_the_rest():
    assert piped(lambda: print(SAID)).decode("cp1252") == "OK violação >= 3 “\\u0141ódz”"


def test_a_pipe_typed_at_a_console_gets_the_console_s_code_page(monkeypatch):
    monkeypatch.setattr(os, "device_encoding", lambda _number: "cp850")
    assert piped(lambda: print(SAID)).decode("cp850") == 'OK violação >= 3 "\\u0141ódz"'


def test_json_comes_through_a_code_page_whole():
    assert json.loads(piped(lambda: terminal.print_json([SAID]))) == [SAID]


def test_columns_stay_in_line():
    listing = Listing("Limits", ["State", "Blend"], [["✓ within ≥ ≤", "Azul"], ["none", "Cru"]])
    first, second = piped(lambda: terminal.show(listing)).decode("cp1252").splitlines()[-2:]
    assert "OK within >= <=" in first
    assert first.index("Azul") == second.index("Cru")

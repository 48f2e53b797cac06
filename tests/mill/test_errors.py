"""Only a damaged file is called damaged."""

import os
import shutil
import sqlite3
import sys
from contextlib import closing

import pytest

from blend.mill.storage import ledger as ledger_module
from blend.mill.storage.database import Damaged
from tests.cases import DATA
from tests.commands import run, run_json
from tests.ledgers import afresh, desk, release, set_up


@pytest.mark.parametrize("error", [TypeError, KeyError, ValueError, sqlite3.ProgrammingError])
def test_our_own_error_in_a_transaction_is_no_damage(ledger, monkeypatch, error):
    before = set_up(ledger)

    def fail(_record):
        raise error

    monkeypatch.setattr(ledger_module, "write_summary", fail)
    with pytest.raises(error) as raised:
        release(desk(ledger))
    assert (raised.type, afresh(ledger), ledger.revisions()) == (error, before, [])


@pytest.mark.parametrize(
    "harm",
    [
        "UPDATE parts SET content = x'0102'",
        "UPDATE records SET content = substr(content, 1, 40)",
        "UPDATE stock SET content = '[1]'",
        "UPDATE journal SET author = CAST(x'ff' AS TEXT)",
        "UPDATE journal SET time = 'then'",
        "DROP TABLE voids",
    ],
)
def test_content_that_cannot_be_read_is_damage(ledger, harm):
    set_up(ledger)
    release(desk(ledger))
    with closing(sqlite3.connect(ledger.path, isolation_level=None)) as connection:
        connection.execute(harm)
    with pytest.raises(Damaged):
        afresh(ledger), ledger.journal(), ledger.records()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, names are always Unicode")
def test_a_name_or_a_reason_in_latin_1_is_kept_readable(ledger, tmp_path):
    typed = os.fsdecode("caminhão".encode("latin-1"))
    (truck := tmp_path / f"{typed}.csv").write_text("code,origin,bales\nE05F,1,7\n")
    run("mill", "load", DATA / "small-1")
    assert run_json("mill", "receive", truck)[1]["received"] == 7
    assert ledger.journal(1)[0].detail == "caminhão.csv"
    run("mill", "release", "--accept-breaches", "--reason", typed, "--print", tmp_path / "floor.html")
    assert "caminhão" in (ledger.last().note, ledger.last().reason)
    assert "No release holds" in run("mill", "substitute", typed).stderr


def test_a_broken_export_does_not_blame_the_ledger(tmp_path):
    folder = shutil.copytree(DATA / "stored" / "export-1", tmp_path / "export")
    (folder / "records.json").write_text('{"format_version": 1, "records": [{}]}')
    status, told = run_json("ledger", "import", folder)
    assert (status, "Export again" in told["errors"][0]) == (2, True)

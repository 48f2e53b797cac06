"""`blend ledger`."""

from dataclasses import replace

import blend
from blend.mill import exchange
from blend.mill.store import Ledger
from tests.cases import case, folder, history_tables
from tests.commands import run, run_json


def test_import_twice_export_and_import_again(ledger, tmp_path):
    tables = {name: text.replace("Azul", "=Azul") for name, text in history_tables().items()}
    source, out, other = folder(tmp_path, **tables), tmp_path / "out", Ledger(tmp_path / "other.sqlite")
    assert [run_json("ledger", "import", source, "--db", ledger.path) for _time in range(2)] == [
        (0, {"added": 3}),
        (0, {"added": 0}),
    ]
    ledger.add([replace(ledger.last(), revision=2, token="t", note="kept")])
    assert run("ledger", "export", out, "--db", ledger.path).returncode == 0
    assert blend.read_case(out).applications == blend.read_case(source).applications
    assert "\n'=Azul," in (out / "blends.csv").read_text().replace("\n,", "\n")
    assert run_json("ledger", "import", out, "--db", ledger.path) == (0, {"added": 0})
    assert run_json("ledger", "import", out, "--db", other.path) == (0, {"added": 4})
    assert other.revisions() == ledger.revisions()
    assert run("ledger", "export", source, "--db", ledger.path).returncode == 2
    assert run("ledger", "import", "sample", "--db", ledger.path).returncode == 2


def test_the_sample_goes_to_the_practice_ledger(ledger):
    assert run("ledger", "import", "sample", "--method", "round").returncode == 0
    assert not ledger.path.exists()
    assert exchange.history(ledger.practice.records()).applications == case("sample").applications

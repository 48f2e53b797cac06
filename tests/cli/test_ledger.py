"""`blend ledger`."""

from dataclasses import replace

import blend
from blend.mill.commands.choice import practice_ledger
from blend.mill.parallel import exchange
from blend.mill.storage.ledger import Ledger
from tests.cases import case, folder, history_tables, tiny
from tests.commands import run, run_json
from tests.ledgers import add, set_up


def test_import_twice_export_and_import_again(ledger, tmp_path):
    tables = {name: text.replace("Azul", "=Azul") for name, text in history_tables().items()}
    source, out, other = folder(tmp_path, **tables), tmp_path / "out", Ledger(tmp_path / "other.sqlite")
    assert [run_json("ledger", "import", source, "--db", ledger.path) for _time in range(2)] == [
        (0, {"added": 3}),
        (0, {"added": 0}),
    ]
    add(ledger, [replace(ledger.last(), revision=2, token="t", note="kept")])
    assert run("ledger", "export", out, "--db", ledger.path).returncode == 0
    assert blend.read_case(out).applications == blend.read_case(source).applications
    assert "\n'=Azul," in (out / "blends.csv").read_text("utf-8").replace("\n,", "\n")
    assert run_json("ledger", "import", out, "--db", ledger.path) == (0, {"added": 0})
    assert run_json("ledger", "import", out, "--db", other.path) == (0, {"added": 4})
    assert other.revisions() == ledger.revisions()
    assert run("ledger", "export", source, "--db", ledger.path).returncode == 2
    assert run("ledger", "import", "sample", "--db", ledger.path).returncode == 2


def test_the_sample_goes_to_the_practice_ledger(ledger):
    assert run("ledger", "import", "sample", "--method", "round").returncode == 0
    assert not ledger.path.exists()
    assert exchange.history(practice_ledger(ledger).records()).applications == case("sample").applications


def test_an_import_moves_the_mill_on_only_from_its_next_application(ledger, tmp_path):
    source, behind = folder(tmp_path, **history_tables()), Ledger(tmp_path / "behind.sqlite")
    ahead = set_up(ledger, replace(tiny("E05F 7"), number=4))
    set_up(behind, replace(tiny("E05F 7"), number=3))
    for own in (ledger, behind):
        assert run_json("ledger", "import", source, "--db", own.path) == (0, {"added": 3})
    assert ledger.mill().application == ahead.application
    assert (behind.mill().number, sum(behind.mill().application.stock.values())) == (4, 160)

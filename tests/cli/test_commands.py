"""The commands' JSON and exit statuses, which are a contract."""

import json

import pytest

import blend
from tests.cases import DATA, ROOT, folder
from tests.commands import run, run_json, run_process


def test_check_prints_the_tables_as_read():
    status, tables = run_json("check", DATA / "small-1")
    assert status == 0
    assert tables["stock"][0] == {"code": "B05M", "origin": "1", "bales": 12}
    assert tables["limits"][0] == {
        "blend": "Branca",
        "characteristic": "type",
        "class": "A",
        "min_pct": 0,
        "max_pct": 15,
    }
    assert tables["warnings"] == []


def test_plan_with_a_table_replaced_and_a_workbook_written(tmp_path):
    small = DATA / "small-2"
    status, plan = run_json(
        "plan", DATA / "small-1", "--stock", small / "stock.csv", "--out", tmp_path / "p.xlsx"
    )
    assert (status, plan["status"], plan["breaches"]) == (0, "ok", [])
    assert plan["drift"] == pytest.approx(0.216, abs=5e-4)
    assert plan["bound"] <= plan["objective"]
    assert plan["mixes"][0] == {"blend": "Branca", "code": "B05M", "origin": "1", "bales": 4}
    assert plan == blend.plan(blend.read_case(small)).to_dict()
    assert blend.read_case(tmp_path / "p.xlsx").settings == blend.Settings()


def test_breaches_exit_3():
    status, plan = run_json("plan", "sample", "--method", "round", "--application", 2)
    assert (status, plan["status"], plan["application"]) == (3, "breaches", 2)
    assert {"blend", "rule", "characteristic", "class", "value", "min", "max"} <= plan["breaches"][0].keys()


def test_no_plan_exits_4(tmp_path):
    status, plan = run_json("plan", folder(tmp_path, stock="code,origin,bales\nB05M,1,100\n"))
    assert (status, plan["status"], plan["mixes"], plan["missing_bales"]) == (4, "no_plan", [], 146)


@pytest.mark.parametrize(
    "arguments",
    [
        ["nowhere"],
        ["sample", "--steadiness", "2"],
        ["sample", "--max-step", "nan"],
        ["sample", "--application", "77"],
        ["sample", "--out", "no/such/folder/p.xlsx"],
        ["sample", "--method", "guess"],
    ],
)
def test_bad_input_exits_2_with_no_traceback(arguments):
    done = run("plan", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr
    assert "Traceback" not in done.stderr


def test_a_script_gets_the_status_and_json_alone():
    done = run_process("plan", "nowhere", "--json")
    assert (done.returncode, list(json.loads(done.stdout))) == (2, ["errors"])
    assert "nowhere" in done.stderr
    assert "Traceback" not in done.stderr


def test_tables_for_people_follow_the_language():
    assert "Bales in one mix" in run("plan", DATA / "small-1").stdout
    assert "Fardos em uma mista" in run_process("plan", DATA / "small-1", BLEND_LANG="pt_BR").stdout


def test_the_python_example_in_the_docs_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec((ROOT / "docs" / "commands.md").read_text("utf-8").split("```python")[1].split("```")[0], {})
    assert (tmp_path / "plan.xlsx").exists()

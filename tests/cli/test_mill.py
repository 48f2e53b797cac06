"""`blend mill release`, `show`, `substitute` and `void`."""

from dataclasses import replace

import pytest
from openpyxl import load_workbook

import blend
from blend.mill.commands import moving, setting_up
from blend.mill.commands.desk import Command
from blend.mill.stock import entered
from blend.mill.storage.ledger import Ledger
from tests.cases import tiny
from tests.commands import run, run_json
from tests.ledgers import desk, set_up
from tests.mill.test_every_bale import stock_of


@pytest.fixture
def mill(ledger):
    empty = set_up(ledger, tiny(""))
    return desk(ledger).save(replace(empty, rows=entered((), stock_of("bales", 0, 60))), Command.RECEIVE)


def numbers(plan):
    return [place["bale"] for laydown in plan["laydowns"] for place in laydown["bales"]]


def in_stock():
    return [row["bale"] for row in run_json("mill", "show")[1]["bale_list"]]


@pytest.mark.usefixtures("mill")
def test_release_show_substitute_and_void(tmp_path):
    opening, paper = run_json("mill", "show")[1], tmp_path / "plan.html"
    status, plan = run_json("mill", "release", "--print", paper, "--out", tmp_path / "plan.xlsx")
    assert (status, plan["application"], len(numbers(plan))) == (0, 1, 10)
    assert "RELEASED" in paper.read_text("utf-8") and "DRAFT" not in paper.read_text("utf-8")
    assert load_workbook(tmp_path / "plan.xlsx").sheetnames
    assert sorted(in_stock() + numbers(plan)) == sorted(row["bale"] for row in opening["bale_list"])
    del plan["released"]
    plan["laydowns"] = [mix | {"state": "released"} for mix in plan["laydowns"]]
    assert plan.items() <= run_json("mill", "show", "--application", 1)[1].items()

    missing, *others = numbers(plan)
    status, change = run_json("mill", "substitute", missing)
    assert (status, change["application"], change["out"]) == (0, 1, missing)
    wanted = in_stock()[-1]
    assert wanted in run("mill", "substitute", others[0], "--with", wanted).stdout
    shown = run_json("mill", "show", "--application", 1, "--print", paper)[1]
    assert numbers(shown) == [change["in"], wanted, *others[1:]]
    assert wanted in paper.read_text("utf-8")

    assert run_json("mill", "void", 1) == (0, {"voided": 1, "next_application": 1})
    assert in_stock() == [row["bale"] for row in opening["bale_list"]]
    assert "The next application is 1" in run("mill", "show").stdout
    for refused in (("void", 1), ("show", "--application", 1), ("substitute", wanted)):
        assert run("mill", *refused).returncode == 2


def test_breaches_are_released_only_when_accepted(ledger, tmp_path):
    set_up(ledger, tiny("E05F 2, E05M 13", limits={"F": (50, 100)}))
    status, plan = run_json("mill", "release", "--print", tmp_path / "plan.html")
    assert (status, plan["status"], plan["released"], ledger.records()) == (3, "breaches", False, [])
    assert "DRAFT" in (tmp_path / "plan.html").read_text("utf-8")
    assert run("mill", "release", "--accept-breaches", "--reason", "agreed").returncode == 0
    assert ledger.last().reason == "agreed"
    assert (run("mill", "release", "--accept-breaches").returncode, ledger.mill().number) == (4, 2)


def test_orders_and_settings_are_taken(ledger, tmp_path):
    set_up(ledger)
    setting_up.set_options(desk(ledger), parallel_run=True)
    demand = tmp_path / "orders.csv"
    for text, mixes in (
        ("blend,mixes\nrosa,2\n", 2),
        ("blend,mixes\nRosa,3\n", 3),
        ("application,date,blend,mixes\n2,,Rosa,9\n3,2026-03-02,Rosa,1\n4,,Rosa,9\n", 1),
    ):
        demand.write_text(text, "utf-8")
        assert run("mill", "release", "--demand", demand, "--max-step", 20).returncode == 0
        last = ledger.last()
        assert (last.application.orders, last.plan.settings.max_step) == ({"Rosa": mixes}, 20)
    assert (str(last.application.date), last.application.consumed) == ("2026-03-02", None)
    for text in ("blend,mixes\nVerde,1\n", "application,blend,mixes\n1,Rosa,1\n", "nothing\n"):
        demand.write_text(text, "utf-8")
        refused = run("mill", "release", "--demand", demand)
        assert (refused.returncode, "orders.csv" in refused.stderr, ledger.mill().number) == (2, True, 4)


def test_nothing_is_released_if_its_paper_cannot_be_written(ledger, tmp_path):
    set_up(ledger)
    assert (run("mill", "release", "--print", tmp_path).returncode, ledger.records()) == (2, [])


def test_a_mistyped_file_is_not_made(ledger):
    assert [run("mill", command).returncode for command in ("release", "show")] == [2, 2]
    assert not ledger.path.exists()


@pytest.mark.parametrize("pick_by", ["bale", "lot"])
def test_an_export_keeps_the_bales_and_replays(ledger, mill, tmp_path, pick_by):
    plans = []
    for truck in (1, 2, 3):
        plans.append(run_json("mill", "release", "--pick-by", pick_by, "--accept-breaches")[1])
        mill = ledger.mill()
        desk(ledger).save(
            replace(mill, rows=entered(mill.rows, stock_of("bales", truck, 8))), Command.RECEIVE
        )
    run("mill", "void", 3)
    out, other = tmp_path / "out", Ledger(tmp_path / "other.sqlite")
    assert run_json("ledger", "export", out) == (0, {"exported": 2})
    replayed = blend.replay(blend.read_case(out)).to_dict()["applications"]
    assert [day["real_bales"] for day in replayed] == [10, 10]
    if pick_by == "bale":
        assert [numbers({"laydowns": day["real_laydowns"]}) for day in replayed] == list(
            map(numbers, plans[:2])
        )
    for path, added in ((ledger.path, 0), (other.path, 4), (other.path, 0)):
        assert run_json("ledger", "import", out, "--db", path) == (0, {"added": added})
    shown = run_json("mill", "show", "--application", 2, "--db", other.path)[1]
    assert [mix["bales"] for mix in shown["laydowns"]] == [mix["bales"] for mix in plans[1]["laydowns"]]
    assert (other.mill().number, other.mill().parallel_run) == (3, False)
    assert other.mill().application.stock == ledger.last().plan.closing_stock
    assert other.mill().application.bale_list


@pytest.mark.parametrize("then", ["substitute", "free", "count"])
def test_an_export_has_each_opening_stock_as_it_was(ledger, mill, tmp_path, then):
    run("mill", "block", mill.rows[0].lot)
    first = run_json("mill", "release")[1]
    if then == "substitute":
        run("mill", "substitute", numbers(first)[0])
    elif then == "free":
        run("mill", "free", mill.rows[0].lot)
    else:
        moving.count(desk(ledger), ledger.mill().rows[:-3])
    for _day in range(2):
        assert run("mill", "release", "--accept-breaches").returncode == 0
    run("ledger", "export", tmp_path / "out")
    assert [
        (a.stock, a.blocked, a.consumed.total) for a in blend.read_case(tmp_path / "out").applications
    ] == [(r.as_history.stock, r.as_history.blocked, r.as_history.consumed.total) for r in ledger.records()]
    assert run_json("ledger", "import", tmp_path / "out") == (0, {"added": 0})

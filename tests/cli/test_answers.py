"""`--answer`, and the answers that the stored mill keeps."""

import pytest

from blend.mill.intake.handed_in import Intake
from blend.reading.layouts.common import Hint
from tests.commands import run, run_json
from tests.uploads import desk, files

TWO_COUNTS = "code,origin,Qtde,Fardos\nB05M,Aurora,{},{}\n"
BY_WEIGHT = "bale,origin,mic,cg,sci,Peso,Preço\n{},Aurora,4.1,31,130,200,{}\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "truck.csv").write_text(text, encoding="utf-8")
        return tmp_path / "truck.csv"

    return save


def test_the_remedy_that_a_question_names_works_and_is_kept(ledger, saved):
    refused = run("mill", "receive", saved(TWO_COUNTS.format(100, 40)))
    assert refused.returncode and "--answer bales=Fardos" in refused.stderr
    assert run("mill", "receive", saved(TWO_COUNTS.format(100, 40)), "--answer", "bales=other").returncode
    received = run_json("mill", "receive", saved(TWO_COUNTS.format(100, 40)), "--answer", "bales=fardos")
    assert received[1]["bales"] == 40
    again = run("mill", "receive", saved(TWO_COUNTS.format(9, 7)))
    assert "As answered" in again.stderr and "Bales free: 47" in again.stdout


def test_an_answer_that_the_figures_rule_out_is_asked_again(ledger, saved):
    assert not run("mill", "receive", saved(BY_WEIGHT.format(1, 9.1)), "--answer", "price-unit=kg").returncode
    asked = run("mill", "receive", saved(BY_WEIGHT.format(2, 136.5)))
    assert "does not fit" in asked.stderr and len(ledger.mill().rows) == 1
    run("mill", "receive", saved(BY_WEIGHT.format(2, 136.5)), "--answer", "price-unit=arroba")
    assert [row.price for row in ledger.mill().rows] == [1820, 1820]


def test_an_answer_to_no_question_is_named():
    assert "Nothing was asked about “bails”" in run("check", "sample", "--answer", "bails=Saldo").stderr
    assert run("check", "sample", "--answer", "Saldo").returncode == 2


def test_a_matching_made_in_the_app_serves_the_command_line(ledger, saved):
    hint = Hint("stock", {"Item": "code", "Faz.": "origin", "Disp.": "bales"}, row=0)
    Intake(desk(ledger), files(x="Item;Faz.;Disp.\nE05F;Ipê;7\n"), {("x.csv", ""): hint}).remember(
        desk(ledger)
    )
    truck = saved("Monday\nITEM;FAZ.;DISP.\nE05F;Ipê;9\n")
    assert run("mill", "receive", truck, "--answer", "columns=headers").returncode
    assert run_json("mill", "receive", truck)[1]["bales"] == 9
    assert run_json("mill", "load", saved("Item;Faz.;Disp.\nE05F;Ipê;8\n"))[1]["bales"] == 8


def test_a_kept_unit_of_length_is_not_applied_to_figures_in_another(ledger, saved):
    staple = "bale,origin,mic,cg,Comprimento\n{},Aurora,4.1,31,{}\n"
    run("mill", "receive", saved(staple.format(1, 36)), "--answer", "length-unit=32nds")
    assert "does not fit" in run("mill", "receive", saved(staple.format(2, 112))).stderr
    assert [row.readings["length"] for row in ledger.mill().rows] == [28.575]

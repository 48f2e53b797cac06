"""Setting a mill up from files, and replacing its tables."""

from dataclasses import replace

import pytest

from blend.domain.errors import InputError
from blend.domain.settings import Settings
from blend.i18n import LANGUAGES, speaking
from blend.mill.commands import moving
from blend.mill.commands.choice import Mills
from blend.mill.commands.setting_up import history_of
from blend.reports.excel.workbooks import case_workbook, plan_workbook
from tests.cases import DATA, ROOT, bales, case, history_tables, planned, xlsx
from tests.commands import run, run_json
from tests.uploads import HEAD, desk, listed, loaded, read, released

SMALL = sorted((DATA / "small-1").glob("*.csv"))


def test_stock_and_specification_load_together_or_in_either_order(ledger, tmp_path):
    paths = [ROOT / "sample_data" / f"{name}.xlsx" for name in ("stock", "specification")]
    together = loaded(ledger, *paths)
    assert together.application.stock == case("sample").application().stock
    for order in (paths, paths[::-1]):
        other = replace(ledger, path=tmp_path / f"{order[0].stem}.sqlite")
        assert [loaded(other, path) for path in order][-1].case == together.case


def test_a_table_replaces_only_itself_and_is_checked_against_the_others(ledger):
    before = loaded(ledger, *SMALL)
    with pytest.raises(InputError, match="Did you mean “Azul”"):
        read(ledger, demand="blend,mixes\nAsul,2\n")
    after = loaded(ledger, demand="blend,mixes\nAzul,2\n")
    assert after.application == replace(before.application, orders={"Azul": 2})


def test_a_mill_with_releases_is_never_renumbered(ledger):
    loaded(ledger, *SMALL)
    released(ledger)
    assert loaded(ledger, demand="blend,mixes\nAzul,2\n").demand[2] == {"Azul": 2}
    assert loaded(ledger, *SMALL).number == loaded(ledger, **history_tables()).number == 2


def test_a_delivery_that_is_due_now_waits_to_be_received(ledger):
    loaded(ledger, stock=listed([1, 2]))
    mill = loaded(ledger, deliveries="application," + HEAD + "1,B3,L2,MT,4.2,31,5,1\n1,B2,L1,MT,4.2,31,5,1\n")
    assert (len(mill.rows), [row.bale for row in mill.deliveries[1]]) == (2, ["B3"])


@pytest.mark.parametrize("name", ["entrega", "entradas"])
@pytest.mark.parametrize("text", [listed([1, 2]), "code,origin,bales\nH05M,MT,2\n"])
def test_a_file_called_delivery_that_names_no_application_has_come(ledger, name, text):
    upload = read(ledger, **{name: text})
    assert upload.is_stock_alone and upload.case.application().stock == bales("H05M/MT 2")


def test_a_history_is_kept_whole_and_the_mill_opens_on_its_first_stock(ledger):
    mill = loaded(ledger, **history_tables())
    assert [application.number for application in history_of(mill).applications] == [1, 2, 3]
    assert mill.application.stock == bales("E05F 100, E05M 100")


def test_a_saved_scenario_opens_whole_over_another_mill(ledger, tmp_path):
    loaded(ledger, **history_tables(), arrivals="application,code,origin,bales\n2,E05F,1,10\n")
    saved = replace(case("small-1"), settings=Settings(max_step=9))
    (tmp_path / "scenario.xlsx").write_bytes(case_workbook(saved))
    assert loaded(ledger, tmp_path / "scenario.xlsx").case == saved


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_plans_workbook_carries_on_at_the_next_number(ledger, tmp_path, language):
    plan = planned(replace(case("small-1").application(), number=7))
    with speaking(language):
        (tmp_path / "plan.xlsx").write_bytes(plan_workbook(plan))
    mill = loaded(ledger, tmp_path / "plan.xlsx")
    today = mill.application
    assert (mill.number, today.stock, today.orders) == (8, plan.closing_stock, plan.application.orders)


def test_yesterdays_plan_and_todays_stock_load_together(ledger, tmp_path):
    plan = planned(case("small-1").application())
    (tmp_path / "plan.xlsx").write_bytes(plan_workbook(plan))
    application = loaded(ledger, tmp_path / "plan.xlsx", hoje="code,origin,bales\nB05M,1,77\n").application
    assert (application.number, application.stock, application.previous) == (2, bales("B05M 77"), plan.mixes)


def test_a_new_stock_keeps_the_blocks_and_the_spelling_of_origins(ledger):
    loaded(ledger, stock="code,origin,bales,blocked\nB05M,Goiás,5,sim\nC05M,Goiás,5,\n")
    today = loaded(ledger, hoje="code,origin,bales\nB05M,GOIAS,7\nC05M,GOIAS,4\n").application
    assert (today.blocked, today.stock) == (bales("B05M/Goiás 7"), bales("C05M/Goiás 4"))


def test_a_mills_blends_inherit_nothing_from_the_samples_of_the_same_name():
    mill = loaded(Mills("a").open("sample"), blends="blend,bales_per_mix\nAzul,30\n")
    assert (mill.previous, mill.blends["Azul"].limits) == ({}, {})


def test_the_samples_deliveries_do_not_join_an_uploaded_stock():
    ledger = Mills("a").open("sample-hvi")
    assert ledger.mill().deliveries
    assert not moving.count(
        desk(ledger), read(ledger, stock="code,origin,bales\nE05F,1,500\n").rows
    ).deliveries


def test_a_file_with_no_table_fails_the_upload(ledger, tmp_path):
    with pytest.raises(InputError, match="No table was recognised"):
        read(ledger, xlsx(tmp_path / "x.xlsx", Plan1=[["a", "b"], [1, 2]]))


def test_the_commands_load_a_case_and_receive_a_delivery_once(ledger, tmp_path):
    status, answer = run_json("mill", "load", DATA / "small-1")
    assert (status, answer["bales"]) == (0, sum(case("small-1").application().stock.values()))
    (tmp_path / "deliveries.csv").write_text(
        "application," + HEAD + "4,B1,L1,MT,4.2,31,5,1\n5,B2,L1,MT,4.2,31,5,1\n", "utf-8"
    )
    receive = ("mill", "receive", tmp_path / "deliveries.csv", "--db", ledger.path)
    status, received = run_json(*receive)
    assert (status, received["bales"], received["received"]) == (0, answer["bales"] + 2, 2)
    refused = run(*receive)
    assert (refused.returncode, len(ledger.journal())) == (2, 2)
    assert "received already" in refused.stderr

"""`blend outlook`."""

from tests.cases import SCARCE_TABLES, folder
from tests.commands import run, run_json


def test_the_command(tmp_path):
    path = folder(tmp_path, **SCARCE_TABLES)
    status, found = run_json("outlook", path, "--horizon", 5)
    assert (status, found["first_trouble"], len(found["applications"])) == (3, 4, 5)
    assert found["purchase"] == [
        {"code": "E05F", "origin": "1", "bales": bales, "application": due} for due, bales in ((4, 4), (5, 6))
    ]
    assert "Buy 10 bales. No fewer will do." in run("outlook", path).stdout
    (path / "arrivals.csv").write_text("application,code,origin,bales\n1,E05F,1,10\n")
    status, found = run_json("outlook", path)
    assert (status, found["first_trouble"], found["purchase"]) == (0, None, [])
    assert (found["offers"], found["pace"]) == ([], None)


def offers(tmp_path, **contents):
    for name, content in contents.items():
        (tmp_path / f"{name}.csv").write_text(content, "utf-8")
        yield from ("--offer", tmp_path / f"{name}.csv")


def test_an_offer_like_the_stock_clears_the_run_out_and_one_pile_does_not(tmp_path):
    (tmp_path / "case").mkdir()
    demand = "application,date,blend,mixes\n1,01/06/2026,Rosa,2\n2,03/06/2026,Rosa,2\n"
    limits = SCARCE_TABLES["limits"] + "Rosa,micronaire,G,0,0,\n"
    path = folder(tmp_path / "case", **SCARCE_TABLES | {"demand": demand, "limits": limits})
    flags = offers(
        tmp_path,
        like="code,origin,bales,price\nE05F,1,20,2100\nE05M,1,500,2000\n",
        pile="code,origin,bales,price\nE05M,1,520,1900\n",
        listed="lot,origin,micronaire,grade,bales\nA,1,4.9,31,7\n",
    )
    status, answer = run_json("outlook", path, "--no-remedies", "--lead-time", 2, *flags)
    assert (status, answer["first_trouble_date"], answer["buy_by"]) == (3, "2026-06-07", "2026-06-05")
    keys = ("name", "bales", "cost", "first_trouble", "days_gained", "unusable_bales")
    assert [[offer[key] for key in keys] for offer in answer["offers"]] == [
        ["like.csv", 520, 1_042_000, None, 4, 0],
        ["pile.csv", 520, 988_000, 4, 0, 0],
        ["listed.csv", 7, None, 4, 0, 7],
    ]


def test_a_bad_offer_is_refused_by_its_cell(tmp_path):
    refused = run("outlook", "sample", *offers(tmp_path, bad="code,origin,bales\nE05M,1,many\n"))
    assert refused.returncode == 2
    assert "bad.csv" in refused.stderr and "C2" in refused.stderr

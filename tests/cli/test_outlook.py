"""`blend outlook`."""

from tests.cases import SCARCE_TABLES, folder
from tests.commands import run, run_json


def test_the_command(tmp_path):
    path = folder(tmp_path, **SCARCE_TABLES)
    status, found = run_json("outlook", path, "--horizon", 5)
    assert (status, found["first_trouble"], len(found["applications"])) == (3, 4, 5)
    assert found["purchase"] == [{"code": "E05F", "origin": "1", "bales": 10, "application": 1}]
    assert "Buy 10 bales. No fewer will do." in run("outlook", path).stdout
    (path / "arrivals.csv").write_text("application,code,origin,bales\n1,E05F,1,10\n")
    status, found = run_json("outlook", path)
    assert (status, found["first_trouble"], found["purchase"]) == (0, None, [])

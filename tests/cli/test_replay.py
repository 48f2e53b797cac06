"""`blend replay`."""

import blend
from tests.cases import folder, history_tables
from tests.commands import run_json


def test_the_command(tmp_path):
    path = folder(tmp_path, **history_tables())
    status, found = run_json("replay", path, "--out", tmp_path / "r.html")
    assert status == 0
    assert found == blend.replay(blend.read_case(path)).to_dict()
    assert {"application", "real_drift", "drift", "mixes", "breaches", "bound"} <= found["applications"][
        0
    ].keys()
    assert (tmp_path / "r.html").read_text("utf-8").startswith("<!doctype html>")
    assert run_json("replay", folder(tmp_path / "other"))[0] == 2

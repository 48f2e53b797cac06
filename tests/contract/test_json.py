"""What --json prints: its keys, their types and their units, and the exit status."""

import pytest

from tests.contract.runs import LANGUAGES
from tests.contract.shapes import Shapes


def checked(done):
    shapes = Shapes()
    return shapes, {name: shapes.check(run.json, run.shape, f"{name}: $") for name, run in done.items()}


@pytest.fixture(params=LANGUAGES)
def done(runs, request):
    return runs[request.param]


def test_exit_statuses(done):
    expected = {name: run.expected_status for name, run in done.items()}
    assert {name: run.status for name, run in done.items()} == expected


def test_every_key_is_declared_with_its_type(done):
    shapes, _plain = checked(done)
    lines = shapes.differences()
    assert not lines, "\n".join(["The JSON differs from tests/data/contract/json.ini:", *lines])


def test_every_declared_key_is_given_by_some_run(done):
    shapes, _plain = checked(done)
    lines = shapes.unreached()
    assert not lines, "\n".join(["These have vanished, or need a run in tests/contract/runs.py:", *lines])


def test_only_prose_depends_on_the_language(runs):
    assert runs["pt"]["plan piles"].json["message"] != runs["en"]["plan piles"].json["message"]
    (_english, in_english), (_portuguese, in_portuguese) = checked(runs["en"]), checked(runs["pt"])
    assert in_portuguese == in_english


def test_json_is_ascii(done):
    assert done["check piles"].json["stock"][0]["origin"] == "Goiás"
    assert [name for name, run in done.items() if not run.printed.isascii()] == []


def test_a_laydown_is_in_millimetres_kilograms_and_percent(done):
    # A bale of 1.1 inches, 200 kg and price 800 beside one of 1.2 inches, 210.5 kg and price 900.
    plan = done["plan bales"].json
    (laydown,) = plan["laydowns"]
    assert laydown["means"] == pytest.approx({"micronaire": 4.1, "length": 29.21, "strength": 30.5})
    assert laydown["cv"]["length"] == pytest.approx(100 * 0.05 / 1.15)
    assert (laydown["kg"], laydown["mix"], laydown["lots"], plan["cost"]) == (410.5, 1, 2, 1700)
    assert [bale["position"] for bale in laydown["bales"]] == [1, 2]
    assert done["check bales"].json["bale_list"][0]["length"] == pytest.approx(27.94)


def test_breaches_give_shares_in_percent_and_length_in_millimetres(done):
    # Three of the four bales are of lot L1: class F, 28 mm. The other is 32 mm.
    breaches = {breach["rule"]: breach for breach in done["plan breaches"].json["breaches"]}
    assert [breaches["limit"][key] for key in ("class", "value", "max")] == ["F", 75, 60]
    assert [breaches["lot"][key] for key in ("class", "value", "max")] == ["L1", 75, 50]
    assert [breaches["mean"][key] for key in ("characteristic", "value", "min")] == ["length", 29, 30]


def test_a_recipe_of_lots_is_in_percent_and_its_margin_in_the_reading_s_unit(done):
    # All of L1 and one bale of L2, whose three bales have a variance of 0.02 / 3. The mix before was all L1.
    plan = done["plan recipes"].json
    (laydown,) = plan["laydowns"]
    assert (plan["lots_visited"], laydown["changeover_pct"]) == (2, 25)
    assert laydown["margins"]["micronaire"] == pytest.approx(1.96 * (0.02 / 3) ** 0.5 / 4, abs=1e-4)
    breaches = {breach["rule"]: breach for breach in plan["breaches"]}
    assert [breaches["lots"][key] for key in ("value", "max")] == [2, 1]
    assert [breaches["share"][key] for key in ("class", "value", "min")] == ["BCI", 75, 90]


def test_a_shortage_is_in_bales_and_mixes(done):
    # 50 mixes of 4 are ordered from 24 bales. A blend's mixes are alike, and the piles are of 4 and 20.
    plan = done["no plan"].json
    assert (plan["missing_bales"], plan["possible_mixes"]) == (176, {"Azul": 5})


def test_the_reduction_in_drift_is_in_percent(done):
    # The model takes the two piles as the stock holds them, so that nothing drifts.
    assert done["replay piles"].json["drift_reduction_pct"] == pytest.approx(100)


def test_an_outlook_is_in_days_points_and_bales(done):
    # Each mix takes 2 of the 4 bales of class F, so the third has none.
    outlook = done["outlook remedies"].json
    assert outlook["first_trouble"] == 3
    assert (outlook["first_trouble_date"], outlook["buy_by"]) == ("2020-03-18", "2020-03-15")
    assert outlook["pace"] == {"days": 7, "source": "typed"}
    assert outlook["remedies"]["max_step"] == 25
    assert [(row["code"], row["bales"]) for row in outlook["purchase"]] == [("E05F", 2)]
    assert outlook["stock_value"] == 4 * 800 + 20 * 900

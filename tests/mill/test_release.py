"""What may be recorded, when the released mixes come from both sides."""

import pytest

from blend.domain.case import Application, Blend
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.mill.record import faults
from blend.planning.stages import with_mixes
from tests.cases import bales

# There is fine cotton for one blend only. The team gives it to Rosa, and the model to Azul.
FINE, MEDIUM = bales("E05F 10"), bales("E05M 10")
TODAY = Application(
    1, bales("E05F 10, E05M 50"), {name: Blend(name, 10) for name in ("Rosa", "Azul")}, {"Rosa": 1, "Azul": 1}
)
TEAM = Plan(TODAY, Settings(), {"Rosa": FINE, "Azul": MEDIUM})
MODEL = Plan(TODAY, Settings(), {"Rosa": MEDIUM, "Azul": FINE})


def test_two_sound_plans_may_overdraw_a_pile_together():
    assert (TEAM.status, MODEL.status) == ("ok", "ok")
    assert [str(fault) for fault in faults(TEAM, MODEL, frozenset(["Azul"]))] == [
        "With some mixes from each side: The mixes take 20 bales of E05F, origin 1; the stock has 10."
    ]


@pytest.mark.parametrize("from_model", [[], ["Rosa"], ["Rosa", "Azul"]])
def test_a_release_that_fits_the_stock_has_no_fault(from_model):
    assert faults(TEAM, MODEL, frozenset(from_model)) == []


def test_the_teams_mixes_must_be_sound_even_if_the_models_are_released():
    [fault] = faults(with_mixes(TEAM, {"Rosa": bales("E05F 9")}), MODEL, frozenset(["Rosa", "Azul"]))
    assert "must have 10 bales" in str(fault)

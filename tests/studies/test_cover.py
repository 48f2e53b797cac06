"""The outlook in days and dates."""

from datetime import date

import pytest

from blend.domain.errors import InputError
from blend.mill.commands import setting_up
from blend.mill.state import Mill
from blend.reading.cases import open_case
from blend.studies.cover import Calendar
from blend.tables.checking import case_from_records
from blend.tables.records import case_tables
from tests.cases import SCARCE_TABLES, folder

DEMAND = "application,date,blend,mixes\n1,01/06/2026,Rosa,2\n2,03/06/2026,Rosa,2\n"


def june(day):
    return date(2026, 6, day)


def test_dates_are_the_demands_then_between_them_then_at_the_pace():
    calendar = Calendar.of(1, june(1), {1: june(1), 2: june(2), 4: june(10)}, lead_days=4)
    assert calendar.pace == (3, "demand")
    assert [calendar.date_of(number).day for number in range(1, 6)] == [1, 2, 6, 10, 13]
    assert calendar.buy_by(4) == june(6)


def test_a_late_start_moves_the_demands_dates():
    calendar = Calendar.of(1, june(11), {1: june(1), 2: june(3)})
    assert (calendar.date_of(2), calendar.moved_days) == (june(13), 10)


def test_the_pace_is_typed_or_comes_from_releases_and_is_never_invented():
    released = {1: june(1), 2: june(8)}
    assert Calendar.of(3, june(15), {}, released).date_of(4) == june(22)
    assert Calendar.of(3, june(15), {4: june(30)}, released, pace_days=2).date_of(4) == june(17)
    assert Calendar.of(3, june(15), {}, {1: june(1), 2: june(1)}).date_of(4) is None


@pytest.mark.parametrize("pace", [0, -1, float("nan"), 1e9])
def test_a_senseless_pace_is_refused(pace):
    with pytest.raises(InputError, match="Days between applications"):
        Calendar.of(1, june(1), {}, pace_days=pace)


def test_coming_dates_are_read_saved_kept_in_the_mill_and_can_be_cleared(tmp_path):
    case = open_case(folder(tmp_path, **SCARCE_TABLES | {"demand": DEMAND}), {}).case()
    mill = setting_up.from_case(Mill(), case)
    for kept in (case, case_from_records(case_tables(case)), mill.case):
        assert kept.dates == {1: june(1), 2: june(3)}
    first, second = setting_up.tables_of(mill)["demand"]
    assert setting_up.with_edits(mill, {"demand": [first, second | {"date": None}]}).dates == {1: june(1)}

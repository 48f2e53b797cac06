"""Each mix's sheet tells the floor of that mix's breaches."""

from blend.domain.case import Limit
from tests.listed import blend, listed, numbered
from tests.mill.by_hand import laid
from tests.reports.test_printout import pages_of, words

ROWS = numbered([4.0, 4.0, 4.0, 4.0], strength=[30, 30, 26, 26])


def sheets(rosa):
    return [words(page) for page in pages_of(laid(listed(ROWS, rosa), Rosa="B1 B2, B3 B4"))[1:]]


def test_a_breach_of_one_mix_is_on_its_sheet_and_only_counted_on_the_others():
    first, second = sheets(blend(strength={"min": 28}))
    assert "No breaches in this mix · Breaches in other mixes: 1" in first
    assert "BREACH:" not in first
    assert "BREACH: Rosa, mix 2: Strength (g/tex) averages 26.000, beyond the limit of 28." in second
    assert "No breaches" not in second
    assert "other mixes" not in second


def test_a_breach_of_all_a_blends_mixes_is_on_every_sheet():
    said = "BREACH: Rosa: Micronaire M is 100.0% of the mix; its limits are 0% to 50%."
    rosa = blend(limits={("micronaire", "M"): Limit(0, 50)})
    assert [said in sheet for sheet in sheets(rosa)] == [True, True]

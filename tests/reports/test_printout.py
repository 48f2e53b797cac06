"""The papers for the floor."""

from dataclasses import replace

from blend.reports.floor_listings import pick_listing
from blend.reports.printout import printout
from tests.cases import pile, planned, tiny


def test_the_pick_list_and_the_print_out():
    application = tiny("E05F 40, E05M 60", mixes=3, locations={pile("E05F"): "<B2>", pile("E05M"): "A1"})
    rosa = replace(application.blends["Rosa"], plant="Norte", recovered_bales=1)
    plan = planned(replace(application, blends={"Rosa": rosa}))
    assert [row[2:] for row in pick_listing(plan, [rosa]).rows] == [
        ["<B2>", "E05F", "1", 4, 3, 12],
        ["A1", "E05M", "1", 6, 3, 18],
        ["", "Recovered", "", 1, 3, 3],
    ]
    page = printout(plan).decode()
    assert "Norte · Rosa: 3 mixes of 11 bales" in page
    assert (page.count('class="bale '), page.count("&lt;B2&gt;")) == (11, 1)

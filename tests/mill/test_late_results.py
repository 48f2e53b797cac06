"""Whose readings a file changes, and what it leaves alone. All values are invented."""

import datetime
import re

import pytest

from blend.domain.list_row import ListRow
from blend.mill.late_results import is_about_the_stock
from blend.mill.views.stock_listings import stock_listing
from tests.mill.floor import Floor, lot_of, send, tag


@pytest.fixture
def floor(ledger, tmp_path):
    return Floor(ledger, tmp_path, bales=8)


def of_lot(floor, lot, reading="micronaire"):
    rows = (row for row in floor.ledger.mill().rows if row.lot == lot)
    return [(row.bales, row.value(reading), bool(row.pile)) for row in rows]


@pytest.mark.parametrize(
    "results", ["lot,mic\nK,4.5\n", "lot,bales,mic\nK,10,4.5\n", "lot,bales,mic\nK,26,4.5\n"]
)
def test_a_second_trucks_result_leaves_the_first_alone(floor, results):
    send(floor, "receive", "lot,bales,mic\nK,16,4.0\n")
    send(floor, "receive", "lot,bales\nK,10\n")
    send(floor, "readings", results)
    assert of_lot(floor, "K") == [(16, 4.0, True), (10, 4.5, True)]


def test_each_of_two_untested_trucks_gets_its_own_result(floor):
    send(floor, "receive", "lot,bales\nK,10\n")
    send(floor, "receive", "lot,bales\nK,14\n")
    assert send(floor, "readings", "lot,str\nK,30\n")["waiting"] == 24
    assert send(floor, "readings", "lot,bales,mic\nK,10,3.8\n")["waiting"] == 14
    send(floor, "readings", "lot,bales,mic\nK,14,4.5\n")
    assert sorted(of_lot(floor, "K")) == [(10, 3.8, True), (14, 4.5, True)]


def test_an_empty_micronaire_is_no_news_and_a_zero_is_named(floor):
    send(floor, "readings", f"bale,mic,str\n{tag(1, 1)},0,30\n{tag(1, 2)},,30\n")
    assert [bool(floor.stock[tag(1, index)].pile) for index in (1, 2)] == [False, True]
    assert (floor.warnings.count("held out"), "cell B2" in floor.warnings) == (1, True)


def test_results_for_a_lot_that_was_taken_unnamed_invent_no_bale(ledger, tmp_path):
    floor = Floor(ledger, tmp_path, "by lot", bales=8)
    send(floor, "readings", f"bale,str\n{tag(1, 1)},291\n")
    floor.release(Rosa=3)
    before = of_lot(floor, "L1", "strength")
    results = "".join(f"{tag(1, index)},L1,29.1\n" for index in (*range(1, 9), 20))
    assert send(floor, "readings", "bale,lot,str\n" + results)["read"] == 1
    assert set(of_lot(floor, "L1", "strength")) == set(before) - {(1, None, False)} | {(1, 29.1, True)}
    assert ("taken unnamed, so they may have gone (7)" in floor.warnings, tag(1, 20) in floor.stock) == (
        True,
        False,
    )


def test_a_lots_result_does_not_hide_those_of_its_bales_while_they_are_unnamed(ledger, tmp_path):
    floor = Floor(ledger, tmp_path, "by lot", bales=8)
    floor.release(Rosa=3)
    done = floor.say("readings", floor.file("late", "lot,str\nL1,24\n"))
    assert (done.returncode, "have results bale by bale" in done.stderr) == (2, True)


def test_a_count_with_micronaire_alone_keeps_the_rest(floor):
    send(floor, "receive", "lot,bales,mic,str,cg\nK,20,4.0,294,41\nM,20,4.0,29,41\nN,20,4.0,30,41\n")
    before = floor.stock
    lines = "".join(f"{bale},,,4.2\n" for bale in before) + ",K,20,4.1\n,M,18,4.1\n"
    send(floor, "count", "bale,lot,bales,mic\n" + lines.replace(",,,", ",{},,").format(*map(lot_of, before)))
    assert of_lot(floor, "K", "strength") + of_lot(floor, "M", "strength") == [
        (20, None, False),
        (18, 29, True),
    ]
    assert "70 bales keep what was known" in floor.warnings
    send(floor, "count", "bale,mic\n" + "".join(f"{bale},4.3\n" for bale in before))
    for bale, row in floor.stock.items():
        assert row.cells() == before[bale].cells() | {"micronaire": 4.3}


def test_a_count_that_drops_a_lots_numbers_says_so(floor):
    send(floor, "count", "lot,bales,mic\nL1,8,4.1\n")
    assert (
        "lose their bales' numbers and readings, as the file has readings for the whole lot: L1"
        in floor.warnings
    )


def test_a_count_beside_the_books_is_asked_about(floor):
    count = "Lote;Saldo;Contagem\nL1;8;8\nL2;8;5\nL3;8;8\nL4;8;8\n"
    assert (send(floor, "count", count)["bales"], "column:contagem=bales" in floor.warnings) == (32, True)
    assert send(floor, "count", count, "--answer", "column:contagem=bales")["bales"] == 29
    assert send(floor, "count", count.replace("8;5", "8;4"))["bales"] == 28


def test_the_team_may_not_name_a_held_out_bale_as_any_of_its_lot(ledger, tmp_path):
    floor = Floor(ledger, tmp_path, "by lot", bales=8, size=2)
    send(floor, "readings", f"bale,str\n{tag(1, 1)},291\n")
    team = floor.file("team", f"blend,mix,bale\nRosa,1,{tag(1, 1)}\nRosa,1,{tag(1, 2)}\n")
    done = floor.say("release", "--team", team, "--accept-breaches")
    assert (done.returncode, "cell C2" in done.stderr, "cell C3" in done.stderr) == (2, True, False)


def test_a_result_for_some_of_a_tested_lot_is_about_its_last_truck(floor):
    send(floor, "receive", "lot,bales,mic\nK,16,4.0\n")
    send(floor, "receive", "lot,bales,mic\nK,10,4.1\n")
    send(floor, "readings", "lot,bales,mic\nK,10,4.5\n")
    assert of_lot(floor, "K") == [(16, 4.0, True), (10, 4.5, True)]


def test_bales_that_keep_what_was_known_follow_the_classes_that_come_with_them(floor):
    floor.cut_micronaire_at(3.6)
    floor.do("show", "--out", saved := floor.folder / "saved.xlsx")
    floor.cut_micronaire_at(3.9)
    count = floor.file("count", f"bale,mic\n{tag(1, 1)},3.7\n")
    floor.do("load", saved, "--stock", count)
    assert [(row.lot, row.pile.micronaire) for row in floor.stock.values()] == [("L1", "M")]


def test_results_by_bale_never_renumber_a_bale_that_waits(floor):
    send(floor, "receive", "bale,lot\nX1,K\n")
    send(floor, "receive", "lot,bales\nK,2\n")
    send(floor, "readings", "bale,lot,mic\nX2,K,4.1\nX3,K,4.2\n")
    assert [floor.stock[bale].value("micronaire") for bale in ("X1", "X2", "X3")] == [None, 4.1, 4.2]


def test_a_lot_takes_nothing_over_from_a_numbered_bale(floor):
    send(floor, "receive", "bale,lot,mic,str\nX1,K,4.1,35\n")
    send(floor, "count", "lot,bales,mic\nK,5,4.1\n")
    assert of_lot(floor, "K", "strength") == [(5, None, True)]


def test_new_bales_of_a_tested_lot_are_no_late_results(floor):
    mill = floor.ledger.mill()
    asked = [is_about_the_stock(mill, [ListRow(None, bale=bale, lot="L1")]) for bale in ("X1", tag(1, 1))]
    assert asked == [False, True]


def strengths_by_micronaire(floor):
    rows = (row for row in floor.ledger.mill().rows if row.lot == "K")
    return {row.value("micronaire"): (row.bales, row.value("strength"), bool(row.pile)) for row in rows}


@pytest.mark.parametrize("first", ["lot,bales,mic,str\nK,20,3.8,270\n", "lot,bales\nK,20\n"])
@pytest.mark.parametrize("mend", ["lot,bales,str\nK,15,31.1\n", "lot,bales,mic,str\nK,15,4.4,31.1\n"])
def test_a_mend_goes_to_the_truck_with_that_count(floor, first, mend):
    send(floor, "receive", first)
    send(floor, "receive", "lot,bales,mic,str\nK,15,4.4,311\n")
    send(floor, "readings", mend)
    trucks = strengths_by_micronaire(floor)
    assert (trucks.pop(4.4), *trucks.values()) == ((15, 31.1, True), (20, None, False))


@pytest.mark.parametrize(
    ("second", "mend"),
    [(15, "lot,bales,str\nK,15,31.1\nK,20,27\n"), (20, "lot,bales,mic,str\nK,20,4.4,31.1\nK,20,3.8,27\n")],
)
@pytest.mark.parametrize("first_strength", [270, 26])
def test_one_file_mends_two_trucks_in_any_order(floor, second, mend, first_strength):
    send(floor, "receive", f"lot,bales,mic,str\nK,20,3.8,{first_strength}\n")
    send(floor, "receive", f"lot,bales,mic,str\nK,{second},4.4,311\n", "--again")
    send(floor, "readings", mend)
    assert strengths_by_micronaire(floor) == {3.8: (20, 27, True), 4.4: (second, 31.1, True)}


def test_two_held_out_trucks_are_not_guessed_between(floor):
    send(floor, "receive", "lot,bales,mic,str\nK,20,3.8,270\n")
    send(floor, "receive", "lot,bales,mic,str\nK,20,4.4,311\n")
    done = floor.say("readings", floor.file("mend", "lot,bales,str\nK,20,31.1\n"))
    assert (done.returncode, "does not tell which" in done.stderr) == (2, True)
    send(floor, "readings", "lot,bales,str\nK,40,29\n")
    assert strengths_by_micronaire(floor) == {3.8: (20, 29, True), 4.4: (20, 29, True)}


def test_a_first_result_is_for_untested_bales_and_a_mend_for_held_out_ones(floor):
    send(floor, "receive", "lot,bales,mic,str\nK,15,4.4,311\n")
    send(floor, "receive", "lot,bales\nK,24\n")
    send(floor, "readings", "lot,bales,mic,str\nK,10,3.8,27\n")
    send(floor, "readings", "lot,bales,str\nK,5,31.1\n")
    assert set(of_lot(floor, "K")) == {(10, 4.4, False), (5, 4.4, True), (14, None, False), (10, 3.8, True)}


def test_a_count_that_mends_one_cell_keeps_the_reading_beside_it(floor):
    send(floor, "receive", "bale,lot,mic,str\nX1,K,42,28\nX2,K,3.9,291\nX3,K,4.0,30\nX4,K,4.1,29\n")
    send(floor, "count", "bale,mic,str\nX1,4.2,\nX2,,29.1\nX3,,\nX4,,31\n")
    counted = [
        (row.value("micronaire"), row.value("strength"), bool(row.pile)) for row in floor.stock.values()
    ]
    assert sorted(counted) == [(3.9, 29.1, True), (4.0, 30, True), (4.1, 31, True), (4.2, 28, True)]
    assert "held out" not in floor.warnings.lower()


def test_a_count_still_holds_out_a_new_bale_with_no_micronaire(floor):
    send(floor, "count", f"bale,mic,str\n{tag(1, 1)},,29\nX1,,29\nX2,4.1,291\n{tag(1, 2)},4.0,29\n")
    assert [bool(floor.stock[bale].pile) for bale in (tag(1, 1), "X1", "X2")] == [True, False, False]
    assert ("mended: 2 bales" in floor.warnings, floor.warnings.count("was held out")) == (True, 2)


def test_a_count_by_lot_that_mends_one_cell_keeps_the_reading_beside_it(floor):
    send(floor, "receive", "lot,bales,mic,str\nK,20,4.0,291\nM,10,42,26\nN,5,4.1,30\n")
    send(floor, "count", "lot,bales,mic,str\nK,20,,29.1\nM,10,4.2,\n")
    assert of_lot(floor, "K") + of_lot(floor, "M", "strength") == [(20, 4.0, True), (10, 26, True)]


@pytest.mark.parametrize(("cells", "named"), [(",0", "C2"), ("0,0", "B2"), ("0,", "B2"), (",", None)])
def test_a_row_with_no_results_frees_no_held_out_bale(floor, cells, named):
    send(floor, "receive", "bale,lot,mic,str\nX1,K,4.1,0\nX2,K,4.0,30\n")
    send(floor, "readings", f"bale,mic,str\nX1,{cells}\nX2,4.1,\n")
    assert (floor.stock["X1"].pile, floor.stock["X1"].value("micronaire")) == (None, 4.1)
    assert re.findall(r"cell (\w+): Rows whose only readings are zeros", floor.warnings) == (
        [named] if named else []
    )


def test_a_retest_of_one_reading_keeps_the_earlier_tests_others(floor):
    tests = "X1,K,2026-12-01,3.9,291,\nX1,K,2026-12-03,,29.1,\nX1,K,2026-12-02,4.4,,82\n"
    send(floor, "receive", "bale,lot,test date,mic,str,ui\n" + tests)
    assert floor.stock["X1"].readings == {"micronaire": 4.4, "strength": 29.1, "uniformity": 82}


def test_a_trucks_lone_micronaire_of_42_is_a_slip_unless_other_columns_lack_their_marks_too(floor):
    send(floor, "receive", "lot,bales,mic,str\nK,20,42,29.1\n")
    assert "cell C2: K was held out. No cotton has Micronaire 42" in floor.warnings
    send(floor, "receive", "lot,bales,mic,str\nM,20,42,291\n")
    assert of_lot(floor, "K", "strength") + of_lot(floor, "M") == [(20, 29.1, False), (20, 4.2, True)]


@pytest.mark.parametrize("slip", [42, 0])
def test_an_impossible_micronaire_stays_out_of_its_lots_mean_in_the_stock_table(floor, slip):
    send(floor, "receive", f"bale,lot,mic,str\nX1,K,{slip},27\nX2,K,4.0,30\nX3,K,4.2,30\n")
    rows = stock_listing(floor.ledger.mill(), True, datetime.date.today()).rows
    assert next(row[-2:] for row in rows if row[0] == "K") == pytest.approx([4.1, 29])


TRUCK = "lot,bales,mic,str\nK,20,4.1,{}\nM,{},4.2,{}\nN,12,4.3,{}\n"


@pytest.mark.parametrize("first", [TRUCK.format(0, 10, 0, 0), TRUCK.format(29, 100, 30, 31)])
def test_a_corrected_truck_is_not_added_again_unasked(floor, first):
    send(floor, "receive", first)
    before = floor.ledger.mill().rows
    done = floor.say("receive", again := floor.file("again", TRUCK.format(29, 10, 30, 31)))
    assert (done.returncode, "same count and micronaire: K" in done.stderr) == (2, True)
    assert floor.ledger.mill().rows == before
    assert floor.do("receive", again, "--again")["received"] == 42


@pytest.mark.parametrize(
    "second",
    [
        "lot,bales,mic\nK,20,4.1\nP,5,4.0\n",
        "lot,bales,mic\nK,20,4.0\n",
        "lot,bales,mic\nK,20,4.1\nM,9,4.2\nN,9,4.3\n",
        "lot,bales,mic,location\nK,20,4.1,G9\n",
        "lot,bales,mic,received\nK,20,4.1,2026-12-21\n",
    ],
)
def test_a_second_truck_of_the_same_lots_comes_in(floor, second):
    send(floor, "receive", TRUCK.format(29, 10, 30, 31))
    assert send(floor, "receive", second)["received"] >= 20


def test_a_held_out_lot_in_a_collectors_file_is_named_with_the_cause(floor):
    send(floor, "receive", "lot,bales,mic,str\nK,20,4.1,291\n")
    floor.release(Rosa=1)
    done = floor.say("laid", floor.file("laid", "blend,mix,lot,bales\nRosa,1,L1,1\nRosa,1,K,2\n"))
    assert (done.returncode, "cell C3: The lot K is blocked, or its readings" in done.stderr) == (2, True)


def test_a_truck_that_one_row_has_taken_leaves_no_doubt_about_the_other(floor):
    send(floor, "receive", "lot,bales,mic,str\nK,20,3.8,270\n")
    send(floor, "receive", "lot,bales,mic,str\nK,20,4.4,311\n")
    send(floor, "readings", "lot,bales,mic,str\nK,20,,31.1\nK,20,3.8,27\n")
    assert strengths_by_micronaire(floor) == {3.8: (20, 27, True), 4.4: (20, 31.1, True)}


def test_a_result_for_more_than_the_last_truck_serves_no_more_than_its_count(floor):
    send(floor, "receive", "lot,bales,mic\nK,16,4.0\n")
    send(floor, "receive", "lot,bales,mic\nK,10,4.1\n")
    assert is_about_the_stock(floor.ledger.mill(), [ListRow(None, lot="K")])
    send(floor, "readings", "lot,bales,mic\nK,12,4.5\n")
    assert sorted(of_lot(floor, "K")) == [(12, 4.5, True), (14, 4.0, True)]


def test_results_by_bale_are_taken_for_a_lot_of_two_held_out_trucks(floor):
    send(floor, "receive", "lot,bales,mic,str\nK,2,3.8,270\n")
    send(floor, "receive", "lot,bales,mic,str\nK,3,4.4,311\n")
    assert send(floor, "readings", "bale,lot,bales,mic,str\nX1,K,1,3.9,27\n")["read"] == 1


def two_trucks(floor, second="30,4.4,291", good_first=True):
    trucks = ["K,32,4.0,30,29,G1\n", f"K,{second},28,G2\n"]
    for truck in trucks if good_first else trucks[::-1]:
        send(floor, "receive", "lot,bales,mic,str,uhml,location\n" + truck)


def by_place(floor):
    rows = (row for row in floor.ledger.mill().rows if row.lot == "K")
    return sorted(
        (row.location, row.bales, *map(row.value, ("micronaire", "strength", "length")), bool(row.pile))
        for row in rows
    )


GOOD = ("G1", 32, 4.0, 30, 29, True)


@pytest.mark.parametrize("retest", ["lot,bales,mic,str\nK,32,4.0,27\n", "lot,bales,str\nK,32,27\n"])
def test_a_retest_of_the_good_truck_frees_no_held_out_one(floor, retest):
    two_trucks(floor)
    send(floor, "readings", retest)
    assert by_place(floor) == [("G1", 32, 4.0, 27, 29, True), ("G2", 30, 4.4, None, 28, False)]


def test_the_third_of_three_like_trucks_leaves_the_first_alone(floor):
    send(floor, "receive", "lot,bales\nK,30\n")
    for micronaire in (3.8, 4.0, 4.4):
        send(floor, "readings", f"lot,bales,mic\nK,10,{micronaire}\n")
    assert sorted(of_lot(floor, "K")) == [(10, 3.8, True), (10, 4.0, True), (10, 4.4, True)]


@pytest.mark.parametrize("good_first", [True, False])
@pytest.mark.parametrize("good", ["K,32,,", "K,32,4.0,"])
@pytest.mark.parametrize(("second", "mend"), [("30,4.4,291", "K,30,,29.1"), ("30,44,29.1", "K,30,4.4,")])
def test_a_count_mends_one_cell_of_one_of_a_lots_trucks(floor, good_first, good, second, mend):
    two_trucks(floor, second, good_first)
    send(floor, "count", f"lot,bales,mic,str\nL1,8,,\n{good}\n{mend}\n")
    assert by_place(floor) == [GOOD, ("G2", 30, 4.4, 29.1, 28, True)]
    assert "was held out" not in floor.warnings


def test_a_count_of_a_whole_lot_with_one_reading_keeps_each_trucks_others(floor):
    two_trucks(floor, "30,4.4,31")
    send(floor, "count", "lot,bales,mic\nK,62,4.2\n")
    assert by_place(floor) == [("G1", 32, 4.2, 30, 29, True), ("G2", 30, 4.2, 31, 28, True)]


def test_a_count_tells_trucks_apart_by_their_micronaire_and_keeps_places_unless_they_grew(floor):
    two_trucks(floor, "30,4.4,31")
    send(floor, "count", "lot,bales,mic\nK,33,4.4\nK,29,4.0\n")
    counted = {(row.location, row.bales, row.value("strength")) for row in floor.ledger.mill().rows}
    assert counted == {("G1", 29, 30), (None, 33, 31)}


def test_a_full_report_replaces_a_lots_trucks(floor):
    two_trucks(floor)
    send(floor, "count", "lot,bales,mic,str,uhml,location\nK,60,4.2,30.5,28.5,G3\n")
    assert by_place(floor) == [("G3", 60, 4.2, 30.5, 28.5, True)]


def test_a_second_truck_with_no_micronaire_is_named(floor):
    two_trucks(floor, "30,4.4,31")
    send(floor, "receive", "lot,bales,mic,str\nK,5,,29\n")
    assert "cell C2: K has no micronaire here" in floor.warnings


@pytest.mark.parametrize("length", [75, 295])
def test_each_slip_of_a_bale_is_named_and_must_be_mended(floor, length):
    good = "".join(f"X{n},K,4.1,30,29\n" for n in (2, 3, 4))
    send(floor, "receive", f"bale,lot,mic,str,uhml\nX1,K,42,291,{length}\n{good}")
    assert sorted(re.findall(r"cell (\w+): K / X1 was held out", floor.warnings)) == ["C2", "D2", "E2"]
    send(floor, "readings", "bale,mic,str\nX1,4.2,29.1\n")
    assert (floor.stock["X1"].pile, floor.stock["X1"].value("length")) == (None, None)
    send(floor, "readings", "bale,uhml\nX1,\n")
    assert floor.stock["X1"].pile and "now counts as not measured (1): X1" in floor.warnings


def test_slips_in_two_bales_are_no_columns_of_tenths(floor):
    send(floor, "readings", f"bale,mic,str\n{tag(1, 1)},42,\n{tag(1, 2)},,291\n")
    assert [floor.stock[tag(1, index)].pile for index in (1, 2)] == [None, None]


def test_a_file_that_mended_a_truck_is_known_after_its_bales_were_drawn_on(floor):
    send(floor, "receive", TRUCK.format(291, 10, 30, 31))
    send(floor, "readings", mended := TRUCK.format(29, 10, 30, 31))
    send(floor, "count", "lot,bales\nK,3\n")
    done = floor.say("receive", floor.file("again", mended))
    assert (done.returncode, "add --again" in done.stderr) == (2, True)

"""The team's mixes by bale number or lot."""

import pytest

from blend.domain.errors import InputError
from blend.reading.team_file import read_team_file
from tests.listed import listed, numbered

TODAY = listed(numbered([4.0] * 6, lot=["A", "A", "A", "B", "B", "B"]), mixes=2)


def read(text):
    laid = read_team_file("team.csv", text.encode(), TODAY).laydowns["Rosa"]
    return [[row.bale for row in mix] for mix in laid]


def test_a_lot_gives_the_bales_that_no_row_names():
    text = "Mistura;Mista;Lote;Fardo;Fardos\nrosa;1;A;;2\nrosa;2;;B1;\nrosa;2;B;B6;\n"
    assert read(text) == [["B2", "B3"], ["B1", "B6"]]


def test_totals_and_rows_of_other_applications_are_left_out():
    text = "application,blend,mix,lot,bales\n1,Rosa,1,A,2\n1,Rosa,2,B,2\n2,Rosa,1,A,1\n,Total,,,5\n"
    assert read(text) == [["B1", "B2"], ["B4", "B5"]]


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ("Rosa,1,B9,,", "C2", "not in the free stock"),
        ("Rosa,1,B1,,\nRosa,2,B1,,", "C3", "named twice"),
        ("Rosa,1,,A,4", "D2", "has 3 left"),
        ("Rosa,3,B1,,", "B2", "not ordered"),
        (",1,B1,,", "A2", "is empty"),
        ("Rosa,two,B1,,", "B2", "not a number"),
        ("Azul,1,B1,,", "A2", "not ordered"),
        ("Rosa,1,,A,2\nRosa,2,B4,,", "", "Mix 2 of Rosa must have 2 bales; the file gives it 1"),
    ],
)
def test_a_fault_names_its_file_and_cell(rows, cell, words):
    with pytest.raises(InputError) as refused:
        read(f"blend,mix,bale,lot,bales\n{rows}\n")
    [problem] = refused.value.problems
    assert (problem.place.file, problem.place.cell) == ("team.csv", cell)
    assert words in str(problem)

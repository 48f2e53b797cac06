"""Figures that cannot be true, and columns under headers that nobody foresaw. All values are invented."""

import datetime
import io
import zipfile

import openpyxl
import pytest

import blend
from blend.domain.errors import InputError
from blend.mill.commands import releases
from blend.mill.reclassing import reclassed
from blend.mill.state import Mill
from blend.reading.cases import CaseReader, sheets_of
from blend.reading.formats import read_sheets
from blend.reports.listings.reading_listings import in_figures
from blend.tables.editing import BadEdit, edited
from blend.tables.questions import ANY_FORM, Answers
from blend.tables.rows import Findings
from tests.cases import SCARCE_TABLES, folder
from tests.ledgers import desk
from tests.mill.floor import Floor, named, tag
from tests.tables.test_round_trip import reopened


def read(text, **answers):
    reader = CaseReader(findings=Findings(answers=Answers({(ANY_FORM, t): v for t, v in answers.items()})))
    reader.add(sheets_of([("list.csv", text.encode()), ("blends.csv", b"blend,bales_per_mix\nRosa,2\n")]))
    return reader.case()


def rows(case):
    return list(case.applications[0].bale_list)


def told(case):
    return "\n".join(map(str, case.warnings))


def column(header, *cells, head="bale,mic", row="{n},4.2"):
    return f"{head},{header}\n" + "".join(f"{row.format(n=n)},{cell}\n" for n, cell in enumerate(cells, 1))


def lots(header, *cells):
    return column(header, *cells, head="lot,bales,mic", row="K{n},50,4.2")


@pytest.mark.parametrize(
    ("reading", "usual", "slip"),
    [
        *(("strength", 29.1, slip) for slip in (291, 2910, 2.9, 0, -29)),
        *(("length", 1.15, slip) for slip in (11.5, 115, 0.115, 0)),
        ("uniformity", 82, 47),
        ("rd", 77, 7.7),
        ("plus_b", 8.4, 84),
        ("sfi", 9, 0),
        ("elongation", 6.5, 65),
        ("maturity", 0.86, 86),
        ("maturity", 86, 0.86),
        ("leaf", 3, 33),
        ("sci", 130, 1300),
        ("sci", 130, 0),
    ],
)
def test_a_reading_that_no_cotton_has_is_named_and_its_bale_waits(reading, usual, slip):
    case = read(column(reading, usual, slip, usual, usual))
    assert "cell C3: 2 was held out. No cotton has" in told(case)
    for listed in (
        rows(case),
        rows(reopened(case, "pt_BR")),
        reclassed(rows(case), Mill(rows=case.applications[0].bale_list)),
    ):
        assert [bool(row.pile) for row in listed] == [True, False, True, True]
        assert reading not in listed[1].readings


def test_a_column_of_zeros_was_not_measured_and_a_row_of_zeros_is_untested():
    case = read("bale,mic,str,sfi\n1,4.2,30,0\n2,4.1,29,0\n3,4.0,28,0\n4,0,0,0\n")
    assert [(bool(row.pile), set(row.readings)) for row in rows(case)] == [
        (True, {"micronaire", "strength"})
    ] * 3 + [(False, set())]
    assert "only zeros" in told(case)


def test_a_late_result_that_is_impossible_holds_the_bale_until_it_is_mended(ledger, tmp_path):
    floor, bales = Floor(ledger, tmp_path), [tag(1, index) for index in (1, 2, 3)]
    for strength, free in ((291, False), (29.1, True)):
        results = zip(bales, (strength, 30, 30), strict=True)
        floor.do(
            "readings", floor.file("late", "bale,mic,str\n" + "".join(f"{b},4.2,{s}\n" for b, s in results))
        )
        row = floor.stock[bales[0]]
        assert (bool(row.pile), row.value("strength"), "cell C2" in floor.warnings) == (
            free,
            29.1 if free else None,
            not free,
        )


@pytest.mark.parametrize(
    "header", ["No. of Bales", "NO_OF_BALES", "Bls", "Qtd. de fds", "Total de fardos", "Volumes", "BaleCount"]
)
def test_a_count_is_known_by_its_header_and_cells(header):
    case = read(column(header, 100, 55, 80, head="lot,mic", row="K{n},4.2"))
    assert ([row.bales for row in rows(case)], f"“{header}”" in told(case)) == ([100, 55, 80], True)


def test_cells_alone_are_only_offered():
    text = column("Zyx", 100, 55, 80, head="lot,mic", row="K{n},4.2")
    assert (len(rows(case := read(text))), rows(case)[0].bales, "column:zyx=bales" in told(case)) == (
        3,
        1,
        True,
    )
    assert [row.bales for row in rows(read(text, **{"column:zyx": "bales"}))] == [100, 55, 80]
    assert "which holds 100, 55, 80?" in told(case)
    assert "Item" not in told(read(column("Item", 1, 2, 3, head="lot,mic", row="K{n},4.2")))


@pytest.mark.parametrize(
    ("text", "field", "value"),
    [
        (lots("Total (kg)", 10700, 10800), "weight", 214),
        (lots("Toneladas", 10.7, 10.8), "weight", 214),
        (column("NetWt", 500, 492), "weight", pytest.approx(226.8, abs=0.01)),
        (column("Peso bruto,P. Líq.", "219,214", "221,216"), "weight", 214),
        (column("Gr", 52, 41), "grade", "52"),
        (column("Gr", "52.0", "41.0"), "grade", "52.0"),
        (column("Batch", "A7", "A7"), "lot", "A7"),
        (column("Galpão", "G2", "G3"), "location", "G2"),
        (column("Farm,Prod", "12,North", "12,South"), "origin", "North"),
        (column("Produtor", "", ""), "origin", "-"),
        (column("Peso da amostra", 0.2, 0.3, head="bale,mic,peso", row="{n},4.2,214"), "weight", 214),
        (column("Received", "10/03/2025", "09/25/2025"), "received", datetime.date(2025, 10, 3)),
        (
            column("Received", "10/03/2025", "09/25/2025", "25/09/2025"),
            "received",
            datetime.date(2025, 3, 10),
        ),
    ],
)
def test_what_the_cells_hold_decides(text, field, value):
    assert getattr(rows(read(text))[0], field) == value


def test_an_answer_is_kept_by_its_header_also_for_a_file_with_fewer_columns(ledger, tmp_path):
    floor = Floor(ledger, tmp_path)
    first = floor.file("first", "lot,origin,Zyx,mic,cg\nK1,Farm 0,40,4.2,31\nK2,Farm 0,25,4.1,31\n")
    assert floor.do("receive", first, "--answer", "column:zyx=bales")["received"] == 65
    assert floor.do("receive", floor.file("second", "lot,Zyx,mic\nK3,30,4.2\n"))["received"] == 30


def test_a_count_is_held_against_the_weight():
    case = read("lot,bales,mic,peso total\n7,100,4.2,21400\n8,111,4.0,2387\n9,40,4.4,8800\n")
    assert "cell D3: Lot 8: that is 21.5 kg a bale" in told(case)
    assert (
        in_figures(rows(case))
        == "Understood: 3 lots · 251 bales · 30.2 t without 111 bales of unknown weight · micronaire 4 to 4.4."
    )


def test_identical_lots_are_named_unless_something_tells_them_apart():
    text = "lot,bales,mic,invoice\n7,100,4.2,a\n8,60,4.0,a\n7,100,4.2,a\n8,60,4.0,b\n"
    assert "The rows 4 repeat a lot" in told(read(text))
    assert [row.bales for row in rows(read(text, **{"repeated-rows": "skip"}))] == [100, 60, 60]


@pytest.mark.parametrize(
    ("first", "second", "micronaire"),
    [
        ("02/03/2026", "01/03/2026", 4.1),
        ("01/03/2026", "02/03/2026", 4.9),
        ("01/03/2026", "01/03/2026", None),
        ("", "", None),
        ("01/03/2026", "", None),
    ],
)
def test_of_two_tests_the_later_counts_or_the_bale_waits(first, second, micronaire):
    case = read(f"bale,mic,Data do teste\n1,4.2,01/03/2026\n2,4.1,{first}\n2,4.9,{second}\n")
    assert [row.value("micronaire") for row in rows(reopened(case))] == [4.2, micronaire]
    assert "different results in the rows 3, 4" in told(case)


def test_past_mixes_are_no_stock_and_a_report_in_pages_is():
    block = "{title}\nlot,mic,bales\n{0},4.2,4\n{1},4.0,4\n\n"
    with pytest.raises(InputError, match="seems to be past mixes"):
        read(block.format("K1", "K2", title="Group 1") + block.format("K1", "K2", title=""))
    assert len(rows(read(block.format("K1", "K2", title="Stock") + block.format("K3", "K4", title="")))) == 4


def test_a_page_that_is_cut_short_is_refused_wherever_it_ends():
    page = "<html><table><tr><td>lot</td><td>bales</td></tr><tr><td>K1</td><td>87</td></tr></table></html>"
    for end in range(page.index("<tr>"), page.index("</table>") + 7):
        with pytest.raises(InputError, match="cut short"):
            read_sheets("page.xls", page[:end].encode())
    assert read_sheets("page.xls", page.replace("</table>", "").encode())[0].rows[1] == ["K1", "87"]


def workbook(far_row=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["lot", 0.15])
    book.active["B1"].number_format = "0%"
    if far_row:
        book.active.cell(far_row, 3, "x")
    book.save(content)
    return content.getvalue()


def test_a_workbook_may_lie_anywhere_in_its_package():
    moved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook())) as usual, zipfile.ZipFile(moved, "w") as flat:
        for name in usual.namelist():
            flat.writestr(
                name.replace("xl/", "").replace("styles", "looks"),
                usual.read(name).replace(b"xl/", b"").replace(b"styles.xml", b"looks.xml"),
            )
    assert read_sheets("a.xlsx", moved.getvalue())[0].rows == [["lot", 15]]


def test_a_stray_cell_keeps_its_address():
    [sheet] = read_sheets("a.xlsx", workbook(90_000))
    assert (sheet.cell(0, 1), sheet.cell(89_999, 2), len(sheet.rows)) == (15, "x", 90_000)


@pytest.mark.parametrize(
    "header",
    [
        "Bale Ref",
        "Paca No.",
        "Cód. Fardo",
        "Nº do Fardo Produtor",
        "Fardo inicial",
        "County",
        "Account",
        "Yarn Count",
        "Unidade",
        "Qtd Amostras",
        "Quantidade (t)",
    ],
)
def test_other_whole_numbers_are_not_assumed_to_be_a_count(header):
    case = read(column(header, 101, 205, 317, head="lot,mic", row="K{n},4.2"))
    assert ([row.bales for row in rows(case)], f"“{header}”" in told(case)) == ([1, 1, 1], True)


@pytest.mark.parametrize(
    ("header", "cells", "field"),
    [
        ("Colheita", (24, 24), "grade"),
        ("Classificador", (12, 41), "grade"),
        ("Tipo Embalagem", (11, 12), "grade"),
        ("Market year", (2024, 2025), "lot"),
        ("Whiteness", (71, 72), "location"),
        ("Tipo de venda", ("Spot", "Contrato"), "origin"),
        ("Desc Prod", ("Pluma", "Pluma"), "origin"),
    ],
)
def test_a_header_that_only_begins_alike_changes_nothing(header, cells, field):
    plain = rows(read("bale,mic\n1,4.2\n2,4.2\n"))[0]
    assert getattr(rows(read(column(header, *cells)))[0], field) == getattr(plain, field)


@pytest.mark.parametrize("header", ["Dias em estoque", "Days in stock", "Qtd @"])
def test_days_and_arrobas_are_no_bales(header):
    alone = column(header, 10, 40, head="lot,mic", row="K{n},4.2")
    assert [row.bales for row in rows(read(alone))] == [1, 1]
    assert [row.bales for row in rows(read(lots(header, 10, 40)))] == [50, 50]


def test_one_mistyped_length_does_not_change_the_unit():
    listed = rows(read(column("UHML", 29, 29, 290, 29)))
    assert [row.readings["length"] for row in listed if row.bale != "3"] == [29, 29, 29]


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        (column("Zyx", *["A17"] * 4, *["A18"] * 4), True),
        (column("Zyx", *["A17", "A18"] * 4), False),
        (column("Zyx", 1.5, 2.25, 7.5, head="lot,mic", row="K{n},4.2"), False),
        (column("Origem,Nome do produtor", "1,North", "2,South"), False),
        (column("Farm,Prod", "12,North", "Ipê,South"), False),
    ],
)
def test_only_a_column_that_looks_like_what_is_lacking_is_asked_about(text, asked):
    assert ("What is the column" in told(read(text))) == asked


def test_weights_that_are_all_unusual_are_asked_about_and_kept():
    assert [row.weight for row in rows(read(column("peso", 60, 62, 61)))] == [60, 62, 61]


@pytest.mark.parametrize("slip", [291, 0])
@pytest.mark.parametrize("results", ["bale,mic,str\n{},4.2,{}\n", "Fardo;Res\n{};{}\n"])
def test_one_late_result_holds_its_bale_and_one_mends_it(ledger, tmp_path, results, slip):
    floor, bale = Floor(ledger, tmp_path), tag(1, 1)
    floor.do("readings", floor.file("late", results.format(bale, slip)))
    assert (floor.stock[bale].pile, "No cotton has" in floor.warnings) == (None, True)
    assert floor.do("readings", floor.file("late", results.format(bale, 29.1)))["held_out"] == 0
    assert (bool(floor.stock[bale].pile), floor.stock[bale].value("strength"), floor.warnings) == (
        True,
        29.1,
        "",
    )


def test_an_impossible_figure_is_taken_back_by_an_empty_cell_in_its_column(ledger, tmp_path):
    floor, bale = Floor(ledger, tmp_path), tag(1, 1)
    for results, free in (("mic,sfi\n{},4.2,0", False), ("mic\n{},4.1", False), ("sfi\n{},", True)):
        floor.do("readings", floor.file("late", "bale," + results.format(bale)))
        assert (bool(floor.stock[bale].pile), floor.stock[bale].value("sfi")) == (free, None)


def test_a_list_with_no_micronaire_waits_as_a_truck_and_loses_nothing_as_a_count(ledger, tmp_path):
    floor = Floor(ledger, tmp_path)
    before, slips = floor.stock, {tag(1, 1): 291, tag(1, 2): 0}
    results = "".join(f"{bale},{slips.get(bale, 30)},77\n" for bale in before)
    assert floor.do("count", floor.file("count", "bale,str,rd\n" + results))["held_out"] == 2
    for bale, row in floor.stock.items():
        assert (row.value("micronaire"), row.entry) == (before[bale].value("micronaire"), before[bale].entry)
        assert (row.pile, row.value("strength")) == (
            (None, None) if bale in slips else (before[bale].pile, 30)
        )
    assert floor.do("receive", floor.file("truck", "lot,bales,str\nK1,40,30\n"))["waiting"] == 40
    assert (
        floor.do("receive", floor.file("truck", "Lote;Produtor;Total de pacas\nK2;A;25\n"))["waiting"] == 65
    )
    assert floor.do("receive", floor.file("truck", "lot,bales,Trash %\nK4,5,3.5\n"))["waiting"] == 70
    unknown = floor.say("receive", floor.file("truck", "lot,bales,Finura,str\nK3,40,4.2,30\n"))
    assert (unknown.returncode, "needs the columns micronaire" in unknown.stderr) == (2, True)


def test_a_truck_whose_micronaire_has_no_decimal_mark_has_none_elsewhere_either(ledger, tmp_path):
    floor = Floor(ledger, tmp_path)
    floor.do("receive", floor.file("truck", "bale,mic,str\nX1,42,291\n"))
    assert floor.stock["X1"].readings == {"micronaire": 4.2, "strength": 29.1}


def test_a_list_with_no_bale_to_use_is_refused_at_the_cell():
    with pytest.raises(InputError, match=r"cell C2: Every bale was held out.*No cotton has"):
        read("bale,mic,str\n1,4.2,2.9\n")


def test_a_stock_keeps_to_one_scale(ledger, tmp_path):
    floor = Floor(ledger, tmp_path)

    def receive(lot, *maturities, answer=()):
        text = column("mat", *maturities, head="bale,lot,mic", row=f"{lot}{{n}},{lot},4.2")
        floor.do("receive", floor.file("truck", text), *answer)
        return [(bool(row.pile), row.value("maturity")) for row in floor.stock.values() if row.lot == lot]

    assert receive("A", 86, 87, 85) == [(True, 86), (True, 87), (True, 85)]
    assert receive("B", 88, 0.88) == [(True, 88), (False, None)]
    assert receive("C", 0.86, 0.87, 0.85) == [(True, None)] * 3
    assert "maturity-scale=keep" in floor.warnings
    floor.do("readings", floor.file("late", "bale,mat\nC1,84\n"))
    assert (floor.stock["C1"].value("maturity"), bool(floor.stock["C1"].pile)) == (84, True)
    assert receive("D", 0.86, 0.87, 0.85, answer=("--answer", "maturity-scale=keep"))[0] == (True, 0.86)


@pytest.mark.parametrize("slip", [{"mic": 42, "str": 30}, {"mic": 4.2, "str": 291}])
def test_a_held_out_bale_that_is_laid_all_the_same_spoils_no_mean(ledger, tmp_path, slip):
    floor = Floor(ledger, tmp_path)
    rest = "".join(f"X{n},L1,Farm 1,4.2,30,31,5\n" for n in (2, 3))
    floor.do(
        "receive",
        floor.file(
            "truck",
            "bale,lot,origin,mic,str,cg,category\nX1,L1,Farm 1,{mic},{str},31,5\n".format(**slip) + rest,
        ),
    )
    paper = named(floor.release(Rosa=1)[1, "Rosa", 1])
    floor.lay({(1, "Rosa", 1): ["X1", *paper[1:]]})
    assert "X1 may go into no mix yet" in floor.warnings
    [mix] = floor.do("show", "--application", 1)["laydowns"]
    assert "X1" in [place["bale"] for place in mix["bales"]]
    assert mix["means"]["micronaire"] < 4.5 and mix["means"]["strength"] < 32
    releases.not_laid(desk(ledger), 1, [("Rosa", 1)])
    floor.do("void", 1)
    assert floor.stock["X1"].pile is None


def test_a_last_mean_that_no_mix_has_had_is_not_used_and_a_grid_keeps_it_to_be_mended(tmp_path):
    means = "blend,reading,mean\nRosa,strength,291\nRosa,micronaire,4.1\n"
    case = blend.read_case(folder(tmp_path, **SCARCE_TABLES, previous_means=means))
    assert case.application().previous_means == {"Rosa": {"micronaire": 4.1}}
    assert "cell C2: No mix has had" in told(case)
    with pytest.raises(BadEdit):
        edited(case, {"previous_means": [{"blend": "Rosa", "reading": "strength", "mean": 291}]})


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (("7.0", "8.0"), ["7", "8"]),
        (("7.0", "7.1"), ["7.0", "7.1"]),
        (("7.000", "8.000"), ["7.000", "8.000"]),
    ],
)
def test_names_that_were_saved_as_figures_lose_their_decimal_zero(typed, meant):
    case = read(column("lot", *typed))
    assert ([row.lot for row in rows(case)], "decimal zero" in told(case)) == (meant, list(typed) != meant)


def test_a_bale_number_in_thousands_is_kept_with_a_warning():
    case = read("bale;mic\n9.001;4,2\n9.002;4,2\n")
    assert (rows(case)[0].bale, "cell A2: “9.001” was kept" in told(case)) == ("9.001", True)


def test_a_mended_truck_is_not_received_twice_unasked(ledger, tmp_path):
    floor, truck = Floor(ledger, tmp_path), "Lote;Fardos;Mic;Res\nT1;40;4,1;30\nT3;30;4,2;{}\n"
    before = floor.do("receive", floor.file("truck", truck.format(291)))["bales"]
    refused = floor.say("receive", mended := floor.file("truck", truck.format("29,1")))
    assert (refused.returncode, "T3. If this is the same truck" in refused.stderr) == (2, True)
    assert floor.do("readings", mended)["free"] == before
    assert floor.say("receive", mended).returncode == 2
    assert floor.do("receive", mended, "--again")["bales"] == before + 70


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("bales,peso,mic\n111,2365,4.1\n", "This row: that is 21.3"),
        (column("peso", 2150, 2170, 2130), "2,150"),
    ],
)
def test_a_weight_that_no_bale_has_is_dropped_with_no_other_beside_it(text, said):
    case = read(text)
    assert ({row.weight for row in rows(case)}, f"{said} kg a bale" in told(case)) == ({None}, True)


def test_lots_with_nothing_but_an_unknown_count_are_asked_about_once(ledger, tmp_path):
    floor = Floor(ledger, tmp_path)
    count = floor.file("count", "Lote;Contagem\nL1;30\nL2;28\nL3;30\nL4;30\n")
    asked = floor.say("count", count)
    assert (asked.returncode, "column:contagem=bales" in asked.stderr) == (2, True)
    assert floor.do("count", count, "--answer", "column:contagem=bales")["free"] == 118
    assert floor.do("receive", floor.file("truck", "Lote;CONTAGEM\nT8;33\n"))["waiting"] == 33


@pytest.mark.parametrize("again", ["7,90,4.2,G1", "7,100,4.5,G1", "7,100,4.2,G1"])
def test_a_lot_that_is_counted_or_tested_again_is_asked_about(again):
    first = "lot,bales,mic,location\n7,100,4.2,G1\n"
    assert "The rows 3 repeat a lot" in told(read(first + again))
    assert "repeat" not in told(read(first + again.replace("G1", "G2"))) + told(read(first + "7,90,4.5,G1"))


def test_an_empty_cell_beside_a_slip_holds_no_bale():
    assert [bool(row.pile) for row in rows(read(column("str", 29, 291, "", 30)))] == [True, False, True, True]


def test_only_a_list_of_bales_is_searched_for_what_it_lacks():
    assert "What is the column" not in told(read("code,origin,bales,Batch\nE05F,1,10,A7\nE05M,1,10,A8\n"))


@pytest.mark.parametrize(
    ("last", "bales"), [("N,12,4.3", 42), ("N,12,", 42), ("N,2,2", 30), ("n,,2", 30), ("N,30,30", 30)]
)
def test_a_lot_called_n_is_no_row_of_statistics(last, bales):
    assert sum(row.bales for row in rows(read(f"lot,bales,mic\nK,20,4.1\nM,10,4.2\n{last}\n"))) == bales


def test_a_row_with_no_readings_is_no_second_test():
    case = read("bale,mic,received\n1,4.1,2026-12-01\n1,,2026-12-02\n1,,\n2,4.2,2026-12-01\n")
    assert [row.value("micronaire") for row in rows(case)] == [4.1, 4.2]


def test_one_stray_weight_is_dropped_among_good_ones():
    assert [row.weight for row in rows(read(column("peso", 215, 60, 213)))] == [215, None, 213]

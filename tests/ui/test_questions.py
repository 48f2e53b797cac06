"""A file's questions on Data: asked once, changed without a second delivery, kept, and forgotten."""

from tests.screens import labelled, open_page, press, reload, rerun, said
from tests.ui.test_data_page import PILES, on_tab, upload
from tests.uploads import loaded

TWO_COUNTS = "code,origin,Qtde,Fardos\nB05M,Aurora,{},{}\n"
BY_WEIGHT = "bale,origin,mic,cg,sci,Peso,Preço\n{},Aurora,4.1,31,130,200,{}\n"


def bales(ledger):
    return sum(row.bales for row in ledger.mill().rows)


def answer(app, value):
    return rerun(app.main.radio[0].set_value(value))


def test_an_open_question_is_asked_once_until_its_answer_is_forgotten(ledger):
    app = upload(open_page("data", "own"), monday=TWO_COUNTS.format(100, 40))
    assert (app.main.radio[0].value, bales(ledger), list(app.error)) == (None, 0, [])
    app = reload(answer(reload(app), "Fardos"))
    assert bales(ledger) == 40
    app = upload(app, tuesday="Report of Tuesday\n" + TWO_COUNTS.format(9, 7).upper())
    assert "As answered for an earlier file" in said(app.caption)
    app = press(app, "Add to the stock")
    assert bales(ledger) == 47
    app = upload(press(on_tab("mill", reload(app)), "Forget"), wednesday=TWO_COUNTS.format(5, 3))
    assert (app.main.radio[0].value, ledger.mill().answers) == (None, {})


def test_changing_an_assumption_replaces_the_delivery(ledger):
    loaded(ledger, stock=PILES + "B05M,Aurora,10\n")
    app = press(upload(open_page("data", "own"), truck=BY_WEIGHT.format(501, 9.1)), "Add to the stock")
    assert (ledger.mill().rows[-1].price, ledger.mill().answers) == (1820, {})
    for unit, price in (("bale", 9.1), ("kg", 1820)):
        app = answer(app, unit)
        assert (bales(ledger), ledger.mill().rows[-1].price) == (11, price)


def test_a_file_with_no_header_is_matched_once_and_known_by_its_shape(ledger):
    app = upload(open_page("data", "own"), first="501;Aurora;7;4,1;31-1;5\n502;Aurora;8;4,2;31-1;5\n")
    assert "4,1 4,2" in " ".join(said(app.caption).split())
    for letter, column in zip("ABDE", ("bale", "origin", "micronaire", "grade"), strict=True):
        rerun(labelled(app.selectbox, f"Column {letter}").set_value(column))
    app = reload(press(app, "Read it this way"))
    app = press(upload(app, second="601;Ipê;9;3,9;41-1;6\n"), "Add to the stock")
    read = [(row.bale, row.readings["micronaire"]) for row in ledger.mill().rows]
    assert read == [("501", 4.1), ("502", 4.2), ("601", 3.9)]
    app = upload(app, third="701;Ipê;9;3,9;41-1;6\n702;Ipê;9;3,9;41-1;6\n702;Ipê;9;3,9;41-1;6\n")
    assert "A3" in str(app.table[0].value.to_numpy())


def test_the_header_row_can_be_chosen(ledger):
    app = upload(open_page("data", "own"), x="Issued by;the;north;shed\nItem;Faz.;Disp.\nE05F;Ipê;7\n")
    rerun(labelled(app.selectbox, "Header row").set_value(1))
    for header, column in {"Item": "code", "Faz.": "origin", "Disp.": "bales"}.items():
        rerun(labelled(app.selectbox, header).set_value(column))
    press(app, "Read it this way")
    assert bales(ledger) == 7

"""An average price is by the bale, not by the row or the pile."""

import blend
from tests.cases import folder, pile


def read(tmp_path, **tables):
    return blend.read_case(folder(tmp_path, **tables))


def test_a_piles_price_is_weighted_by_its_rows_bales(tmp_path):
    stock = "code,origin,bales,price\nB05M,1,30,100\nB05M,1,10,200\nB05M,1,0,900\nB05M,1,5,\nC05M,1,1,70\n"
    assert read(tmp_path, stock=stock).application().prices == {pile("B05M"): 125, pile("C05M"): 70}


def test_a_listed_piles_price_is_weighted_by_its_lots_bales(tmp_path):
    stock = "lot,bales,origin,mic,cg,category,price\na,30,MT,4.1,31,5,100\nb,10,MT,4.2,31,5,200\n"
    assert read(tmp_path, stock=stock).application().prices == {pile("H05M/MT"): 125}


def test_an_arrivals_price_is_weighted_and_leaves_withdrawals_out(tmp_path):
    arrivals = "application,code,origin,bales,price\n2,B05M,1,30,100\n3,B05M,1,10,200\n4,B05M,1,-5,900\n"
    assert read(tmp_path, arrivals=arrivals).arrival_prices == {pile("B05M"): 125}

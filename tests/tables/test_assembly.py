"""From rows to a case."""

import pytest

import blend
from tests.cases import bales, folder, history, problems

LIMITS = "blend,characteristic,class,min_pct,max_pct"


def test_blocked_bales_are_kept_out_of_the_stock(tmp_path):
    stock = "code,origin,bales,blocked\nB05M,1,30,\nB05M,1,10,sim\nC05M,1,5,não\nC05G,1,2,x\n"
    application = blend.read_case(folder(tmp_path, stock=stock)).application()
    assert (application.stock, application.blocked) == (bales("B05M 30, C05M 5"), bales("B05M 10, C05G 2"))


def test_a_dated_limit_holds_from_its_application_on(tmp_path):
    limits = f"application,{LIMITS}\n1,Rosa,micronaire,F,10,90\n2,Rosa,micronaire,F,20,90\n"
    minima = [a.blends["Rosa"].limit("micronaire", "F").min_pct for a in history(tmp_path, limits=limits)]
    assert minima == [10, 20, 20]


def test_a_limit_may_be_repeated_but_not_contradicted(tmp_path):
    limits = f"{LIMITS}\nAzul,type,A,0,15\nAzul,type,A,0,15\nAzul,type,A,0,20\n"
    [problem] = problems(folder(tmp_path, limits=limits))
    assert "cell C4: Azul has two different limits for Type A" in problem


@pytest.mark.parametrize(
    ("reading", "name"), [(3.44, "X"), (3.45, "F"), (3.84, "F"), (3.85, "M"), (4.34, "M"), (4.35, "G")]
)
def test_micronaire_is_rounded_to_a_tenth_before_it_is_classed(tmp_path, reading, name):
    path = folder(tmp_path, stock=f"bale,origin,mic,cg,category\n1,MT,{reading},31,5\n")
    assert blend.read_case(path).application().stock == bales(f"H05{name}/MT 1")

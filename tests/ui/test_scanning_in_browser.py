"""A driver checks a mix on a phone."""

import pytest

from tests.browser import press, reload, settle, visit
from tests.mill.floor import Floor, named

pytestmark = pytest.mark.browser
PHONE = {"width": 390, "height": 780}


def scan(page, tag):
    """As a scanner does: into whatever has the focus, and then Enter."""
    page.keyboard.type(f"]C1{tag}\n")
    settle(page)
    verdict = page.get_by_role("alert").or_(page.get_by_role("status")).filter(has_text=tag).first
    return verdict.inner_text() if verdict.count() else ""


def test_a_mix_is_scanned_at_a_phones_width(browser, url, ledger, tmp_path):
    floor = Floor(ledger, tmp_path, size=4)
    mixes = floor.release(Rosa=2)
    paper, other = (named(mixes[1, "Rosa", mix]) for mix in (1, 2))
    spare = next(bale for bale, row in floor.stock.items() if row.lot == mixes[1, "Rosa", 1][3][0])
    page = visit(browser, f"{url}/released?mill=own", "pt-BR", size=PHONE)
    field = page.get_by_role("textbox", name="Ler um fardo")
    field.click()
    assert "é desta mista" in scan(page, paper[0])
    assert "já foi lido" in scan(page, paper[0])
    assert "pertence a Rosa, mista 2" in scan(page, other[0])
    box = page.get_by_text("pertence a").bounding_box()
    assert box["y"] + box["height"] < PHONE["height"] and box["x"] + box["width"] <= PHONE["width"]
    assert reload(page).get_by_text("1 de 4 fardos").is_visible()
    press(page, "Desfazer esta leitura")
    field.click()
    for tag in (*paper[1:3], spare):
        scan(page, tag)
    assert page.get_by_text("Esta mista consta como montada").is_visible()
    assert sorted(named(floor.mixes(1)[1, "Rosa", 1])) == sorted([*paper[:3], spare])
    assert paper[3] in floor.stock

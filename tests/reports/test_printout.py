"""The papers for the floor."""

import html
import re
from dataclasses import replace

import pytest

from blend.i18n import speaking
from blend.reports.listings.floor_listings import every_mix, mix_pick_listing, pick_listing
from blend.reports.papers.printout import printout
from blend.reports.papers.typesetting import lines_of, width_of
from blend.reports.stamp import Stamp
from tests.cases import pile, planned, tiny
from tests.reports.papers import RELEASED, awkward, named


def pages_of(plan, stamp=None):
    return printout(plan, stamp).decode().split("<section>")[1:]


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


@pytest.fixture
def by_pile():
    application = tiny("E05F 40, E05M 60", mixes=3, locations={pile("E05F"): "<A10>", pile("E05M"): "<A2>"})
    rosa = replace(application.blends["Rosa"], plant="Norte", recovered_bales=1)
    return planned(replace(application, blends={"Rosa": rosa}))


def test_piles_are_picked_in_walking_order_and_each_mix_has_its_sheet(by_pile):
    rows = pick_listing(by_pile, 1).rows
    assert [row[2:-1] for row in rows] == [
        ["<A2>", "E05M", "1", 6, 3, 18],
        ["<A10>", "E05F", "1", 4, 3, 12],
        ["", "Recovered", "", 1, 3, 3],
    ]
    assert sorted(int(place) for row in rows for place in row[-1].split(", ")) == list(range(1, 12))
    pages = pages_of(by_pile)
    assert len(pages) == 3
    for number, page in enumerate(pages, 1):
        assert f"Norte · Rosa: mix {number} of 3" in page
        assert "DRAFT" in page
        assert [page.count(part) for part in ('class="bale ', 'class="tick"', "&lt;A2&gt;")] == [11, 3, 1]


def test_the_pick_list_and_the_map_put_each_bale_in_the_same_place():
    plan = named(mixes=1)
    picks = mix_pick_listing(plan, every_mix(plan), 2)
    assert list(dict.fromkeys(picks.values("Location"))) == [*(f"A{n}" for n in range(1, 13)), ""]
    *lists, drawn = pages_of(plan, RELEASED)
    boxes = dict(re.findall(r"<b>([AB]\d+)</b>([^<]*)", drawn))
    assert len(boxes) == 95
    for bale, place in list(zip(picks.values("Bale"), picks.values("Place at the opener"), strict=True))[:-1]:
        assert boxes[place].replace("\n", "").endswith(bale)
        assert re.search(rf"{bale} \w+ MT\d 1 {place} ", words("".join([*lists, drawn])))


@pytest.mark.parametrize("name", awkward())
def test_every_page_says_whose_it_is_and_the_map_is_whole(name):
    plan, stamp = awkward()[name]
    pages = pages_of(plan, stamp)
    for number, page in enumerate(map(words, pages), 1):
        for part in (stamp.mill[:20], "Application 7 · 2026-03-09", f"page {number} of {len(pages)}"):
            assert part in page
        assert "Checked by" in page
        assert ("DRAFT" in page, "RELEASED" in page) == (not stamp.released, stamp.released)
    size = plan.application.ordered[0].size + 2
    assert {page.count('class="bale ') for page in pages} - {0} == {size}


@pytest.mark.parametrize("count", [2, 40])
def test_every_page_names_every_breach(count):
    for page in map(words, pages_of(named(60, 1, forbidden=count), replace(RELEASED, reason="No other"))):
        head = page.partition("Pick list")[0].partition("Map of places")[0]
        assert {f"MT{index}" for index in range(count)} <= set(re.findall(r"MT\d+", head))
        assert "Reason: No other" in head


def test_a_substitute_is_told_and_marked_in_its_own_mix_alone():
    pages = pages_of(named(20), replace(RELEASED, substitutes=(("Rosa", 2, 4, "OLD", "NEW"),)))
    for page in pages:
        assert ("Substitute at B2: NEW in place of OLD" in page) == ("mix 2 of 2" in page)
    assert ["<b>B2*</b>" in page for page in pages if 'class="bale ' in page] == [False, True]


def test_a_file_is_named_by_application_date_and_standing():
    assert RELEASED.file_name(named()) == "plan-7-2026-03-09"
    assert replace(RELEASED, revision=2, voided=True).file_name(named()) == "plan-7-2026-03-09-r2-voided"
    with speaking("pt_BR"):
        name = Stamp(date=RELEASED.date, trial=True).file_name(named())
    assert name == "plano-7-2026-03-09-teste-rascunho"


def test_lines_fit_and_lose_nothing_unless_they_are_limited():
    text = "Fazenda São José 00789812345000000093"
    lines = lines_of(text, 20, 9)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    (short,) = lines_of(text, 20, 9, most=1)
    assert re.fullmatch(r"Faz.*….*093", short)
    assert max(width_of(line, 9) for line in (*lines, short)) <= 20

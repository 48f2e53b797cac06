"""The papers for the floor."""

import html
import re
from dataclasses import replace

import pytest

from blend.domain.bale_list import BaleList
from blend.i18n import speaking
from blend.reports.listings.floor_listings import every_mix, last_digits, mix_pick_listing, pick_listing
from blend.reports.papers.printout import printout
from blend.reports.papers.typesetting import lines_of, width_of
from blend.reports.stamp import Stamp
from tests.cases import pile, planned, tiny
from tests.listed import row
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
    picks, *pages = pages_of(by_pile)
    assert "<A2> E05M 1 18 Rosa 1: 6 bales · Rosa 2: 6 bales · Rosa 3: 6 bales <A10> E05F 1 12" in words(
        picks
    )
    assert picks.count("&lt;A2&gt;") == 1
    assert len(pages) == 3
    for number, page in enumerate(pages, 1):
        assert f"Norte · Rosa: mix {number} of 3" in page
        assert "DRAFT" in page
        assert (page.count('class="bale '), "4 × E05F 1 6 × E05M 1" in words(page)) == (11, True)


def test_the_pick_list_and_the_map_put_each_bale_in_the_same_place():
    plan = named(mixes=1)
    picks = mix_pick_listing(plan, every_mix(plan), 2)
    assert list(dict.fromkeys(picks.values("Location"))) == [*(f"A{n}" for n in range(1, 13)), ""]
    *lists, drawn = pages_of(plan, RELEASED)
    boxes = {
        place: rest
        for box in re.findall(r'<div class="bale .*?</div>', drawn)
        for place, *rest in [words(box).split()]
    }
    assert len(boxes) == 95
    for bale, place in list(zip(picks.values("Bale"), picks.values("Place at the opener"), strict=True))[:-1]:
        assert boxes[place][-1] == f"…{bale[-4:]}"
        assert words("".join(lists)).count(f"…{bale[-4:]}") == 1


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
def test_a_mixs_sheet_names_every_breach(count):
    head = words(pages_of(named(60, 1, forbidden=count), replace(RELEASED, reason="No other"))[-1]).partition(
        "Recipe"
    )[0]
    assert {f"MT{index}" for index in range(count)} <= set(re.findall(r"MT\d+", head))
    assert "Reason: No other" in head


@pytest.mark.parametrize(("size", "forbidden"), [(15, 0), (36, 2), (58, 40)])
def test_a_mix_of_up_to_sixty_bales_has_one_sheet(size, forbidden):
    pages = [
        page
        for page in pages_of(named(size, 2, forbidden=forbidden))
        if " of 2<" in page and "Rosa: mix" in page
    ]
    assert [("Recipe" in page, page.count('class="bale ')) for page in pages] == [(True, size + 2)] * 2


def test_the_map_shows_as_many_digits_as_tell_a_lots_bales_apart():
    rows = [
        row(4.0, bale=bale, lot=lot) for bale, lot in [("7100012", "A"), ("7200012", "A"), ("7100012", "B")]
    ]
    assert [last_digits([each], BaleList(rows)) for each in rows[1:]] == [6, 4]


def test_a_substitute_is_told_and_marked_in_its_own_mix_alone():
    pages = pages_of(named(20), replace(RELEASED, substitutes=(("Rosa", 2, 4, "OLD", "NEW"),)))
    for page in pages:
        assert ("Substitute at B2: NEW in place of OLD" in page) == ("mix 2 of 2" in page)
    assert [">B2*<" in page for page in pages if 'class="bale ' in page] == [False, True]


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

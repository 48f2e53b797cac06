"""Writing a case and reading it changes nothing."""

import datetime
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blend
from blend.domain.case import Application, Blend, Case, Consumption, Limit
from blend.domain.classes import DEFAULT_SCHEME, Pile
from blend.domain.settings import Settings
from blend.i18n import LANGUAGES, speaking
from blend.reading.cases import CaseReader, sheets_of
from blend.reports.excel.workbooks import case_workbook
from blend.tables.words import fold, tidy
from tests.cases import DATA, case

AWKWARD = [
    "007",
    "NA",
    "=1+1",
    "<b>",
    "$x$",
    "1e5",
    "São João",
    "TRUE",
    "12/10",
    "-",
    "a;b",
    '"q"',
    "_x0041_",
    "Total",
    "Média",
    "#N/A",
]
names = st.sampled_from(AWKWARD) | st.text("abçÃ 9*_'", min_size=1, max_size=6).map(tidy).filter(bool)
percents = st.sampled_from([0.5, 1.0, 1.25, 12.345, 15.0, 30.0])


@st.composite
def cases(draw):
    origins = draw(st.lists(names, min_size=1, max_size=3, unique_by=fold))
    piles = st.builds(
        Pile,
        st.sampled_from("AEO2"),
        st.sampled_from("0T"),
        st.sampled_from("35"),
        st.sampled_from("FM"),
        st.sampled_from(origins),
    )
    some = st.dictionaries(piles, st.integers(1, 5000), min_size=1, max_size=4)
    limits = st.dictionaries(
        st.sampled_from([("type", "A"), ("category", "3"), ("micronaire", "F")]),
        st.builds(
            Limit,
            percents,
            st.just(50.0),
            st.none() | percents,
            st.none() | percents,
            st.none(),
            st.none() | percents,
        ),
    )
    blends = {
        name: Blend(
            name,
            draw(st.integers(1, 93)),
            draw(st.sampled_from([{}, {"micronaire": (3.625, None)}])),
            draw(limits),
            draw(st.just("") | names),
            draw(st.integers(0, 3)),
        )
        for name in draw(st.lists(names, min_size=1, max_size=3, unique_by=fold))
    }
    named = st.sampled_from(list(blends))
    applications = []
    for number in sorted(draw(st.sets(st.integers(1, 9), min_size=1, max_size=3))):
        stock = draw(some)
        held = st.sampled_from(list(stock))
        applications.append(
            Application(
                number,
                stock,
                blends,
                draw(st.dictionaries(named, st.integers(1, 20))),
                draw(st.dictionaries(named, some)),
                DEFAULT_SCHEME,
                draw(st.none() | st.dates(datetime.date(2000, 1, 1), datetime.date(2050, 1, 1))),
                draw(st.just({}) | some),
                draw(st.dictionaries(held, st.sampled_from([1.25, 1250.0, 999.99]))),
                draw(st.dictionaries(held, names)),
                draw(st.sampled_from([None, Consumption(stock)])),
            )
        )
    chosen = Settings(
        max_step=draw(percents),
        factors={"origin": 0.125},
        step_by_blend=draw(st.dictionaries(named, percents)),
    )
    return Case(
        tuple(applications),
        arrivals=draw(st.dictionaries(st.integers(2, 12), some, max_size=2)),
        settings=chosen,
    )


def reopened(saved, language="en"):
    with speaking(language):
        content = case_workbook(saved)
    reading = CaseReader()
    reading.add(sheets_of([("saved.xlsx", content)]))
    return reading.case()


@settings(max_examples=80)
@given(cases(), st.sampled_from(list(LANGUAGES)))
def test_any_case(saved, language):
    assert reopened(saved, language) == saved


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_sample_and_a_bale_list(language):
    for saved in (case("sample"), blend.read_case("sample", stock=DATA / "forms" / "romaneio-hvi.csv")):
        assert reopened(saved, language) == saved


def test_a_scenario_of_format_1_opens_whole():
    saved = blend.read_case(DATA / "stored" / "scenario-1.xlsx")
    assert saved == replace(case("small-2"), settings=Settings(max_step=7.5, step_by_blend={"Azul": 10}))

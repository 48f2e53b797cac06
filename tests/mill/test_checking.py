"""Scans and collectors' files, on a stock small enough to check by eye."""

import pytest

from blend.domain.errors import InputError
from blend.mill.commands import checking, releases
from tests.commands import run, run_json
from tests.ledgers import desk
from tests.listed import blend, numbered
from tests.mill.by_hand import block, found, labels, release, stocked_with

FIRST, SECOND = ("Rosa", 1), ("Rosa", 2)


@pytest.fixture(autouse=True)
def released(ledger):
    """B1 to B6 are of lot A, and the finer B7 to B9 of lot C."""
    stocked_with(ledger, numbered([4.0, 4.0, 4.1, 4.1, 4.2, 4.2, 3.6, 3.6, 3.6], lot=[*"AAAAAACCC"]), blend())
    release(ledger, Rosa="B1 B2, B3 B4")


def scan(ledger, tag, insisted=False, mix=FIRST):
    checking.scan(desk(ledger), 1, mix, tag, insisted)
    return checking.scanned(desk(ledger), ledger.record(1), mix)


def mixes(ledger):
    return [labels(bales) for bales in ledger.record(1).by_mix.values()]


def laid_file(tmp_path, text):
    (file := tmp_path / "coletor.csv").write_text(text)
    return file


@pytest.mark.parametrize(
    ("tag", "verdict", "to_fetch"),
    [
        ("b1", "accepted", ["B2"]),
        ("B5", "substitute", ["B1"]),
        ("B7", "wrong lot", ["B1", "B2"]),
        ("B6", "blocked", ["B1", "B2"]),
        ("B3", "another mix", ["B1", "B2"]),
        ("B99", "unknown", ["B1", "B2"]),
    ],
)
def test_each_scan_gets_its_verdict_and_changes_no_stock(ledger, tag, verdict, to_fetch):
    before = block(ledger, "B6")
    for _again in range(1 if len(to_fetch) == 1 else 2):
        checked = scan(ledger, tag)
        assert ([each.verdict for each in checked.scans], labels(checked.to_fetch)) == ([verdict], to_fetch)
    assert tag.upper() in str(checked.scans[0].said)
    assert ledger.mill() == before


def test_a_bale_scanned_twice_counts_once(ledger):
    scan(ledger, "B1")
    checked = scan(ledger, "B1")
    assert (checked.scans[-1].verdict, labels(checked.to_fetch)) == ("twice", ["B2"])


def test_the_last_scan_records_the_real_bales_and_the_next_mix_follows_their_means(ledger):
    scan(ledger, "B5", mix=SECOND)
    assert not ledger.record(1).laid_mixes
    scan(ledger, "B4", mix=SECOND)
    assert (mixes(ledger), ledger.record(1).laid_mixes) == ([["B1", "B2"], ["B5", "B4"]], (SECOND,))
    assert labels(ledger.mill().rows) == ["B3", "B6", "B7", "B8", "B9"]
    assert ledger.mill().previous_means["Rosa"]["micronaire"] == pytest.approx(4.15)
    with pytest.raises(InputError, match="recorded as laid"):
        scan(ledger, "B6", mix=SECOND)


def test_a_flagged_bale_that_was_laid_all_the_same_leaves_the_stock(ledger):
    block(ledger, "B7")
    scan(ledger, "B7")
    assert [each.counts for each in scan(ledger, "B7", insisted=True).scans] == [True]
    checking.confirm(desk(ledger), 1, [FIRST])
    assert (mixes(ledger)[0], labels(ledger.mill().rows)) == (["B1", "B7"], ["B2", "B5", "B6", "B8", "B9"])


@pytest.mark.parametrize("other_was_laid", [False, True])
def test_a_bale_of_another_mix_changes_places_with_the_one_left_over(ledger, other_was_laid):
    if other_was_laid:
        checking.confirm(desk(ledger), 1, [SECOND])
    stock = ledger.mill().rows
    scan(ledger, "B1")
    scan(ledger, "B3", insisted=True)
    assert (mixes(ledger), ledger.mill().rows) == ([["B1", "B3"], ["B2", "B4"]], stock)
    assert ledger.record(1).doubted == (SECOND,) * other_was_laid
    assert [item.mix for item in found(ledger, "B3").issued] == [1]


def test_a_mix_that_was_not_laid_after_all_can_be_returned(ledger):
    checking.confirm(desk(ledger), 1, [FIRST, SECOND])
    releases.not_laid(desk(ledger), 1, [SECOND])
    releases.return_mixes(desk(ledger), 1, [SECOND])
    assert (ledger.record(1).laid_mixes, labels(ledger.mill().rows)[:2]) == ((FIRST,), ["B3", "B4"])


def test_a_file_does_the_same_and_tells_where_the_floor_differed(ledger, tmp_path):
    text = "Mistura;Mista;Fardo\nrosa;1;B1\nrosa;1;B7\nrosa;2;B4\n"
    status, answer = run_json("mill", "laid", laid_file(tmp_path, text))
    assert (status, mixes(ledger)) == (0, [["B1", "B7"], ["B3", "B4"]])
    assert ["C3" in answer["warnings"][0], "lacks 1 bale" in answer["warnings"][1]] == [True, True]
    stock = ledger.mill().rows
    run("mill", "laid", tmp_path / "coletor.csv")
    assert ledger.mill().rows == stock


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("1,Rosa,1,B99", "knows no bale B99"),
        ("1,Rosa,3,B1", "has no mix 3"),
        ("2,Rosa,1,B1", "has not been released"),
        ("1,Azul,1,B1", "has no blend"),
        ("1,Rosa,1,B1\n1,Rosa,1,B2\n1,Rosa,1,B5", "one too many"),
        ("1,Rosa,1,B5\n1,Rosa,2,B5", "in two mixes"),
        ("1,Rosa,1,B3\n1,Rosa,2,B4", "in two mixes"),
    ],
)
def test_a_file_that_cannot_be_placed_records_nothing(ledger, tmp_path, rows, said):
    before = ledger.mill()
    done = run("mill", "laid", laid_file(tmp_path, f"application,blend,mix,bale\n{rows}\n"))
    assert (done.returncode, said in done.stderr, ledger.mill()) == (2, True, before)

"""Files as they come off the floor, and days on which two odd things meet."""

import pytest

from blend.mill.stock import totals
from tests.mill.floor import HEAD, Floor, lot_of, named, tag, truck


@pytest.fixture
def floor(ledger, tmp_path):
    return Floor(ledger, tmp_path, bales=10, size=4)


def lines(rows):
    return "".join(f"{row}\n" for row in rows)


def test_with_no_free_bale_left_a_block_holds_and_nothing_is_replaced(floor):
    mixes = floor.release(Rosa=1)
    held = mixes[1, "Rosa", 1][0][0]
    for lot in sorted({"L1", "L2", "L3", "L4"} - {held}):
        floor.do("block", lot)
    assert "too few bales" in floor.say("block", held, "--replace", 1).stderr
    assert floor.mixes(1) == mixes and not floor.ledger.mill().rows.free

"""What is done on Data is still there after a reload."""

import re

import pytest

from tests.browser import load, metric, press, settle, upload, visit
from tests.uploads import listed, loaded

pytestmark = pytest.mark.browser


def test_a_waiting_file_a_delivery_and_a_block_survive_reloads(browser, url, ledger, tmp_path):
    loaded(ledger, stock=listed(range(30)), blends="blend,bales_per_mix\nRosa,2\n")
    (tmp_path / "truck.csv").write_text(listed(range(30, 35)), "utf-8")
    page = visit(browser, f"{url}/data")
    upload(page, tmp_path / "truck.csv")
    press(load(page, page.url), "Add to the stock")
    page.get_by_role("textbox", name="Find, trace or block").fill("B31")
    page.keyboard.press("Enter")
    settle(page)
    page.get_by_role("textbox", name="Reason for the block").fill("wet")
    press(page, re.compile("Block$"))
    load(page, f"{url}/edit")
    assert (metric(page, "Free bales"), metric(page, "Blocked")) == ("34", "1")

"""The helpers for specifications."""

from dataclasses import replace

import pytest

from blend.domain.case import Blend, Limit
from blend.domain.classes import DEFAULT_SCHEME
from blend.studies import specification


def test_a_mean_range_from_bands():
    bands = Blend("", 1, limits={("micronaire", "F"): Limit(0, 20), ("micronaire", "M"): Limit(80, 100)})
    assert specification.band_mean_range(bands, DEFAULT_SCHEME, "micronaire") == pytest.approx(
        (4.0625 - 0.0375, 4.0625 + 0.0375)
    )


def test_limits_rescaled_for_recovered_fibre():
    written = Blend("", 26, limits={("type", "A"): Limit(61, 92, spec_std_pct=74, max_step_pct=5)})
    assert specification.without_recovered(written, 26, 3) == replace(
        written,
        size=23,
        recovered_bales=3,
        limits={("type", "A"): Limit(69, 100, spec_std_pct=84, max_step_pct=5)},
    )

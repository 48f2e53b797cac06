"""The published weights and drifts (Zago, 2005)."""

import pytest

from blend.domain.audit import audit
from blend.domain.scores import weights
from blend.domain.settings import Settings
from tests.cases import case


def test_the_weights_of_table_19():
    found = weights(case("sample").application().stock, Settings())
    expected = {"type": 0.018, "reduction": 0, "category": 0.150, "micronaire": 0.090, "origin": 0.013}
    assert found == pytest.approx(expected, abs=5.1e-4)


def test_the_mills_own_drift():
    found = [audit(a, Settings(), {}, a.consumed.total).drift for a in case("sample").applications]
    assert found == pytest.approx(
        [102.47, 144.68, 156.56, 117.78, 101.23, 83.61, 98.26, 56.23, 44.06], abs=0.01
    )

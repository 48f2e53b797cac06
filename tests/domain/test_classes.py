"""What a class's letter stands for."""

import pytest

from blend.domain.classes import DEFAULT_SCHEME, Class, Scheme


@pytest.mark.parametrize(
    ("characteristic", "name", "meaning"),
    [
        ("micronaire", "L", "under 3.0"),
        ("micronaire", "F", "3.5-3.8"),
        ("micronaire", "H", "from 5.0"),
        ("type", "H", "31"),
        ("type", "5", "5x, 6x"),
        ("origin", "Aurora", ""),
    ],
)
def test_the_default_classes(characteristic, name, meaning):
    assert str(DEFAULT_SCHEME.stands_for(characteristic, name)) == meaning


def test_a_mills_own_cuts_and_labels():
    scheme = Scheme(
        (Class("micronaire", "B", "coarse", from_reading=4.25), Class("micronaire", "A", from_reading=3.55))
    )
    assert [str(scheme.stands_for("micronaire", name)) for name in "AB"] == ["3.6-4.2", "coarse"]

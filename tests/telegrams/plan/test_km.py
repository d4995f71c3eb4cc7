from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from telegrams.messages import Refusal
from telegrams.plan.km import Chainage, Km

LINE = Chainage({22: Decimal(980), 24: Decimal("1120.5")})


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("12+345", "12+345"),
        ("12+345.50", "12+345.5"),
        (" 1314 + 005 ", "1314+005"),
        ("km 0+7,025", "0+007.025"),
        ("24+1100", "24+1100"),
    ],
)
def test_addresses_as_typed(typed, written):
    assert str(Km.parse(typed)) == written


@pytest.mark.parametrize(
    "typed", ["", "12", "12.345", "12-345", "-1+000", "1+2.0001", "\u0661+000"]
)
def test_anything_else_is_refused(typed):
    with pytest.raises(Refusal, match="not a km address"):
        Km.parse(typed)


@pytest.mark.parametrize(
    ("start", "end", "millimetres"),
    [
        ("21+900", "22+900", 1_000_000),
        ("21+900", "23+400", 1_480_000),
        ("24+1100", "25+000", 20_500),
        ("0+000", "30+000", 30_100_500),
    ],
)
def test_distances_honour_irregular_kilometres(start, end, millimetres):
    assert LINE.position(Km.parse(end)) - LINE.position(Km.parse(start)) == millimetres


@pytest.mark.parametrize("address", ["22+980", "23+1000", "24+1120.5"])
def test_an_address_beyond_its_kilometre_does_not_exist(address):
    with pytest.raises(Refusal, match="does not exist"):
        LINE.position(Km.parse(address))


@given(
    st.dictionaries(st.integers(0, 12), st.integers(1, 3000).map(Decimal)),
    st.integers(0, 20_000_000),
)
def test_every_position_has_one_address(irregular, position):
    line = Chainage(irregular)
    assert line.position(line.address(position)) == position

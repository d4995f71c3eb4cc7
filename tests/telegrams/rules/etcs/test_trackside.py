from datetime import date

from telegrams.derive.design import Elsewhere, derive
from telegrams.plan.etcs import Cover
from telegrams.rules.etcs.covers import unique_code
from tests.plans import eurobalises, plan_of
from tests.telegrams.rules.etcs.cases import (
    edited,
    exempelby,
    judged,
    listed,
    national,
    p3_v1,
    p203,
    rewritten,
    sends,
)

DEMO = exempelby()


def values(packet, planned):
    return national(sends(packet, version="1.0"), national_values=planned)


def bridge(at, length):
    """Announced by hand from km 1. The next group's balises lie 1000 and 1003 m on."""
    packet = f"P67 Q_DIR=1 Q_SCALE=1 D_TRACKCOND={at} L_TRACKCOND={length} N_ITER=0"
    return national(eurobalises({"packets": [packet]}, {}))


def kilometres(*references, counting=1, second_km=1000, q_dir=1):
    """Each reference is (offset from the group at km 1, M_POSITION)."""
    elements = (
        f"Q_NEWCOUNTRY=0 NID_BG=1 D_POSOFF={at} Q_MPOSITION={counting} M_POSITION={shown}"
        for at, shown in references
    )
    data = national(sends(f"P79 Q_DIR={q_dir} Q_SCALE=1 {listed(*elements)}"))
    return data | {"lines": [{"name": "Main", "irregular_km": {"2": second_km}}]}


def cover(name="Other", code=7, first="2027-09-30", last="2027-12-31"):
    """The demo's cover has code 7 until 2027-09-30."""
    return {"name": name, "code": code, "first_day": first, "last_day": last}


def two_covers(**keys):
    return DEMO | {"covers": [*DEMO["covers"], cover(**keys)]}


def cover_elsewhere(day):
    other = Cover(name="New siding", code=7, first_day=date(2026, 1, 1), last_day=day)
    return derive(plan_of(DEMO), Elsewhere(covers=(other,)))


def lasting(days):
    return DEMO | {"covers": [DEMO["covers"][0] | {"days": days}]}


def curves(planned, *more):
    return national(sends(p3_v1(999), *more, version="1.1"), national_values=planned)


def lay(days=1):
    return f"P6 Q_DIR=1 Q_VBCO=1 NID_VBCMK=7 NID_C=999 T_VBC={days}"


def stray(code):
    return national(sends(f"P0 NID_VBCMK={code}")) | {"covers": [cover()]}


LIFT = "P6 Q_DIR=0 Q_VBCO=0 NID_VBCMK=7 NID_C=999"
DECIMETRES = p3_v1(999).replace("Q_SCALE=1", "Q_SCALE=0")
IN_DECIMETRES = DECIMETRES.replace("TRP=200", "TRP=2000").replace("ROLL=2", "ROLL=20")
HERE = (0, 1000)

test_national_values = judged(
    ("0630/7.2:values", values(p3_v1(999), {}), values(p3_v1(999, shunting=8), {}), "error"),
    ("0630/7.2:values", DEMO, values(p3_v1(999), {"V_NVSHUNT": 8}), "error"),
    ("0630/7.2:values", values(IN_DECIMETRES, {}), values(DECIMETRES, {}), "error"),
    ("0630/7.2:values", DEMO, values(p3_v1(999), None), "warning"),
    ("0630/7.2:values", curves({}, p203()), curves({"M_NVKVINT": 30}, p203()), "error"),
    ("0630/7.2:values", curves({"M_NVEBCL": 9}), curves({"M_NVEBCL": 8}), "error"),
)

test_metal_masses = judged(
    ("0630/7.7:mass", DEMO, bridge(100, 100), "warning"),
    ("0630/7.7:mass", DEMO, rewritten(DEMO, "Pos 47", 67, L_TRACKCOND=222), "warning"),
    ("0630/7.7:groups", bridge(900, 99), bridge(900, 100), "error"),
    ("0630/7.7:groups", bridge(1004, 50), bridge(1003, 50), "error"),
    ("0630/7.7:groups", DEMO, edited(exempelby(), "Pos 48", km="47+500"), "error"),
)

test_kilometres = judged(
    ("0630/7.8:direction", kilometres(HERE), kilometres(HERE, counting=0), "error"),
    ("0630/7.8:position", kilometres((0, 1023)), kilometres((0, 1027)), "error"),
    (
        "0630/7.8:position",
        kilometres((3000, 4100), second_km=900),
        kilometres((3000, 4000), second_km=900),
        "error",
    ),
    (
        "0630/7.8:position",
        kilometres((400, 600), q_dir=0),
        kilometres((400, 1400), q_dir=0),
        "error",
    ),
    (
        "0630/7.8:interval",
        kilometres(HERE, (5500, 6500)),
        kilometres(HERE, (7000, 8000)),
        "warning",
    ),
    (
        "0630/7.8:interval",
        kilometres(HERE, (4000, 5024), second_km=976),
        kilometres(HERE, (4000, 5025), second_km=975),
        "warning",
    ),
)

test_covers = judged(
    ("0630/9", two_covers(last="2027-09-30"), two_covers(last="2027-09-29"), "error"),
    ("0630/9", stray(7), stray(8), "warning"),
    ("0630/9.1:unique", two_covers(first="2027-10-01"), two_covers(), "error"),
    ("0630/9.1:unique", two_covers(code=8), two_covers(first="2027-01-01"), "error"),
    (
        "0630/9.1:unique",
        cover_elsewhere(date(2027, 2, 28)),
        cover_elsewhere(date(2027, 3, 1)),
        "error",
    ),
    ("0630/9.1:area", DEMO, stray(7), "error"),
    ("0630/9.2:validity", lasting(1), lasting(2), "warning"),
    ("0630/9.2:validity", national(sends(lay())), national(sends(lay(30))), "warning"),
    ("0630/9.2:lifted", national(sends(lay(), LIFT)), national(sends(lay())), "warning"),
)


def test_a_cover_in_another_facility_is_not_named():
    """The reader may have no role there."""
    [clash] = unique_code(cover_elsewhere(date(2027, 3, 1)))
    assert str(clash.message) == (
        "A cover in another facility also has code 7, from 2026-01-01 to 2027-03-01."
    )

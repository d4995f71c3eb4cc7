import json
from math import inf

import pytest

from telegrams.curves.brake_model import BrakeDataFault, brake_model, converted
from telegrams.curves.factors import KMH, factors_in, national_factors, step_at
from telegrams.curves.limits import BrakingTarget, Slope
from telegrams.etcs.text import parse_packet
from telegrams.plan.track import Train
from tests.shared import shared

POSITIONS = {
    "Passenger in P": "passenger-p",
    "Freight in P": "freight-p",
    "Freight in G": "freight-g",
}
COLUMNS = ("ebd", "sbd", "ebi", "sbi1", "sbi2", "intervention", "warning", "permitted")
NEUTRAL = national_factors({"M_NVKVINT": 50, "M_NVKRINT": 20, "M_NVKTINT": 20})
STEP = {"speed": 0, "emergency": 1, "service": 0.8}
GAMMA = {"brake_steps": [STEP], "emergency_build_up": 3, "service_build_up": 4}
LAMBDA = {"brake_percentage": 100, "brake_position": "passenger-p"}


def train(**keys):
    return Train(**{"name": "T", "length": 400, "top_speed": 160, "braking": 1, "delay": 0} | keys)


def era_case(case):
    """The model and the slopes, from the workbook's input cells."""
    cells = case["cells"]
    main, track = cells["Train (main)"], cells["Track"]
    keys = {
        "length": main["D22"],
        "traction_cut_off": main["D16"],
        "service_interface": main["D17"] == "Yes",
        "traction_interface": main["D18"] == "Yes",
        "rotating_mass": main.get("D12"),
    }
    factors = NEUTRAL
    if gamma := cells.get("Brake parameters (gamma)"):
        step = {"speed": 0, "emergency": gamma["J7"], "service": gamma["J54"]}
        keys |= {"brake_steps": [step | {"dry": gamma["J23"], "wet": gamma["J38"]}]}
        keys |= {"emergency_build_up": gamma["K52"], "service_build_up": gamma["K68"]}
    else:
        percentage = cells["Brake parameters (lambda)"]["F3"]
        keys |= {"brake_percentage": percentage, "brake_position": POSITIONS[main["D15"]]}
        factors = factors._replace(kv_freight=((0, cells["Integrated correction factors"]["B5"]),))
    spans = [(track[f"A{n}"], track[f"A{n + 1}"], track[f"C{n}"]) for n in range(14, 33, 2)]
    slopes = [Slope(track["B3"] - end, value) for start, end, value in spans if end > start]
    return brake_model(train(**keys), factors), slopes, keys.get("brake_percentage", 0)


@pytest.mark.parametrize("number", range(6))
def test_the_tables_of_eras_tool_are_reproduced_within_a_metre(number):
    case = json.loads(shared("data/braking/era_v3_cases.json").read_text())[number]
    model, slopes, percentage = era_case(case)
    if percentage > 135:
        # Above 180 km/h the tool forgets that the service brake has λ 135 at most.
        model = model._replace(expected=(*model.expected[:-1], converted(percentage)[-1]))
    target, compared = BrakingTarget(model, slopes=slopes), 0
    track = case["cells"]["Track"]
    ceiling, release = target.limits(track["B4"] / KMH), target.limits(track["E2"] / KMH)
    for row in case["curves"]:
        # The tool ends I at the ceiling speed, and EBI where release speed monitoring starts.
        limits = target.limits(row[1])
        limits = limits._replace(
            indication=min(limits.indication, ceiling.indication),
            ebi=max(limits.ebi, release.intervention),
        )
        for name, metres in zip((*COLUMNS, "indication"), row[4:], strict=True):
            if metres is not None:
                assert getattr(limits, name) == pytest.approx(metres, abs=1), (row[0], name)
                compared += 1
    assert compared > 250


def test_the_service_brake_has_135_per_cent_at_most_at_every_speed():
    model = brake_model(train(**LAMBDA | {"brake_percentage": 200}), NEUTRAL)
    assert model.expected == converted(135)


def test_the_default_national_values_weaken_the_brakes_and_lengthen_their_build_up():
    limits = BrakingTarget(brake_model(train(**LAMBDA), national_factors())).limits(20)
    assert limits.ebd == pytest.approx(400 / (2 * 0.826 * 0.7 * 0.9))
    assert limits.ebi - limits.ebd == pytest.approx(20 * 1.1 * (2.3 + 0.17 * 16))


def test_a_lower_speed_is_met_with_its_margin_after_a_longer_build_up():
    limits = BrakingTarget(brake_model(train(**LAMBDA), NEUTRAL), 40 / KMH).limits(30)
    assert limits.ebd == pytest.approx((30**2 - (47.5 / KMH) ** 2) / (2 * 0.826))
    assert limits.ebi - limits.ebd == pytest.approx(30 * 1.2 * 5.02)


def test_a_danger_point_moves_the_emergency_curve_but_not_the_service_curve():
    limits = BrakingTarget(brake_model(train(**GAMMA), NEUTRAL), danger_point=100).limits(20)
    assert (limits.ebd, limits.ebi, limits.sbd) == pytest.approx((100, 160, 250))
    assert limits.permitted == pytest.approx(250 + 80)


def test_traction_and_odometry_errors_move_the_intervention():
    keys = {"traction_cut_off": 1, "speed_inaccuracy": 5, "position_inaccuracy": 10}
    limits = BrakingTarget(brake_model(train(**GAMMA, **keys), NEUTRAL), acceleration=0.6).limits(
        20
    )
    assert limits.ebi == pytest.approx(22.4**2 / 2 + 21.3 + 2 * 22 + 10)


def test_a_fall_counts_until_the_tail_has_left_it():
    model = brake_model(train(**GAMMA, rotating_mass=0), NEUTRAL)
    ebd = BrakingTarget(model, slopes=[Slope(0, 0), Slope(500, -10)]).limits(20).ebd
    assert ebd == pytest.approx(100 + 100 / (1 - 0.0981))


def test_a_fall_that_outweighs_the_brakes_gives_no_distance():
    model = brake_model(train(**GAMMA), NEUTRAL)
    assert BrakingTarget(model, slopes=[Slope(0, -120)]).limits(20).ebi == inf


def test_wet_rails_count_as_far_as_the_national_value_says():
    keys = GAMMA | {"brake_steps": [STEP | {"dry": 0.9, "wet": 0.8}]}
    safe = brake_model(train(**keys), national_factors({"M_NVAVADH": 10})).safe
    assert safe[0][1] == pytest.approx(0.9 * 0.9)


def test_the_speed_at_a_place_is_the_inverse_of_the_limit():
    target = BrakingTarget(brake_model(train(**LAMBDA), NEUTRAL), 10)
    assert target.speed_at(target.limits(35).permitted) == pytest.approx(35, abs=0.001)
    assert target.speed_at(0) == 10


def test_packet_3_gives_factors_by_speed_deceleration_and_length():
    text = (
        "P3 Q_DIR=2 Q_SCALE=1 D_VALIDNV=0 NID_C=1 N_ITER=0 V_NVSHUNT=6 V_NVSTFF=8 V_NVONSIGHT=6 "
        "V_NVLIMSUPERV=20 V_NVUNFIT=20 V_NVREL=8 D_NVROLL=2 Q_NVSBTSMPERM=0 Q_NVEMRRLS=0 "
        "Q_NVGUIPERM=0 Q_NVSBFBPERM=0 Q_NVINHSMICPERM=0 V_NVALLOWOVTRP=0 V_NVSUPOVTRP=6 "
        "D_NVOVTRP=200 T_NVOVTRP=60 D_NVPOTRP=200 M_NVCONTACT=2 T_NVCONTACT=255 M_NVDERUN=1 "
        "D_NVSTFF=32767 Q_NVDRIVER_ADHES=0 A_NVMAXREDADH1=20 A_NVMAXREDADH2=14 A_NVMAXREDADH3=14 "
        "Q_NVLOCACC=12 M_NVAVADH=0 M_NVEBCL=9 Q_NVKINT=1 Q_NVKVINTSET=1 A_NVP12=10 A_NVP23=30 "
        "V_NVKVINT=0 M_NVKVINT=50 M_NVKVINT=40 N_ITER=1 V_NVKVINT=20 M_NVKVINT=30 M_NVKVINT=20 "
        "N_ITER=0 L_NVKRINT=0 M_NVKRINT=20 N_ITER=1 L_NVKRINT=7 M_NVKRINT=10 M_NVKTINT=24"
    )
    factors = factors_in(parse_packet(text, "2.1"))
    assert [value for _, value in factors.kv(True, 1.0)] == pytest.approx([0.9, 0.5])
    assert factors.kv(False, 1.0) == national_factors().kv_freight
    assert (step_at(factors.kr, 300), step_at(factors.kr, 301)) == (1, 0.5)
    assert (factors.kt, factors.service_brake) == (pytest.approx(1.2), False)


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        (LAMBDA | {"brake_percentage": 29}, "brake_percentage"),
        (LAMBDA | {"length": 901}, "length"),
        (LAMBDA | {"top_speed": 205}, "top_speed"),
        ({"brake_percentage": 100}, "brake_position"),
        (LAMBDA | GAMMA, "brake_percentage"),
        (GAMMA | {"service_build_up": None}, "service_build_up"),
        (GAMMA | {"brake_steps": [STEP | {"speed": 10}]}, "brake_steps"),
    ],
)
def test_data_outside_the_model_is_refused(keys, field):
    with pytest.raises(BrakeDataFault) as refused:
        brake_model(train(**keys), NEUTRAL)
    assert refused.value.field == field

"""The braking model and the train's motion, against hand calculation."""

import pytest

from telegrams.curves.constant_braking import Brakes
from telegrams.plan.track import Train
from tests.plans import changed
from tests.simulation import TRAIN, atc_line, driven, ending, found, speed_at

STOP = ("FS 1+000 A4,14,0 B9,4,12", "HS 2+000 A4,0,0 B9,4,12")


def test_distance_and_curve():
    brakes = Brakes.of(Train(**TRAIN))
    assert brakes.distance(30) == 30 * 2 + 900 / 2
    assert brakes.distance(30, 10) == 60 + 400
    assert brakes.distance(30, 10, applied=True) == 400
    assert brakes.curve(510) == pytest.approx(30)
    assert brakes.curve(460, 10) == pytest.approx(30)
    assert brakes.curve(5, 10) == 10


def test_a_fall_of_ten_per_mille_takes_0_0981_from_the_deceleration():
    assert Brakes.of(Train(**TRAIN), -10).distance(30) == pytest.approx(60 + 498.95, abs=0.01)


def test_the_train_holds_line_speed_until_510_m_before_stop_and_then_follows_the_curve():
    run = driven(atc_line(*STOP))
    assert speed_at(run, 1480) == 108
    assert speed_at(run, 2000 - 240) == pytest.approx(72, abs=0.2)  # 20 m/s: 40 + 200 m
    assert run.trace.points[-1][:2] == (2000, 0)
    [curve] = run.trace.curves
    assert (curve.group, curve.points[-1]) == ("FS T 1+000", (2000, 40))


def test_time_is_distance_over_speed():
    assert driven(atc_line(end="3+000")).events[-1].seconds == 100


def test_a_train_with_an_acceleration_needs_room_to_gain_speed():
    data = atc_line(train={"acceleration": 0.5})
    changed(data, "tracks.0.speeds", [["0+000", 36], ["1+000", 108]])
    run = driven(data)
    assert speed_at(run, 1300) == pytest.approx(72, abs=0.2)  # 20² = 10² + 2 · 0.5 · 300
    assert speed_at(run, 1820) == 108


def test_the_driver_brakes_for_a_lower_line_speed():
    run = driven(changed(atc_line(), "tracks.0.speeds", [["0+000", 108], ["1+000", 36]]))
    assert (speed_at(run, 530), speed_at(run, 1000)) == (108, 36)


def test_a_tripped_train_stands_510_m_on():
    run = driven(atc_line("HS 1+000 A4,12,14 B9,4,12", STOP[1]))
    assert ending(run) == ("tripped", "HS T 2+000")
    assert found(run) == [("BV/braking", "HS T 1+000")]
    assert (run.events[-1].distance, run.events[-1].speed) == (2510, 0)

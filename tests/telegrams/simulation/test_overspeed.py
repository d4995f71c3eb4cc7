from telegrams.simulation.case import Case
from telegrams.simulation.overspeed import overspeeds
from telegrams.simulation.run import Trace
from telegrams.simulation.simulator import simulate
from tests.plans import plan_of
from tests.telegrams.proof.etcs.lines import adding, ertms_line


def found(supervised, permitted):
    points = [(at, 0, speed) for at, speed in supervised]
    trace = Trace(points=points, line_speeds=permitted, curves=(), groups=(), states=())
    return [(e.start, e.end, e.highest, e.permitted) for e in overspeeds(trace)]


def test_a_slow_stretch_between_two_points_of_the_trace():
    permitted = [(0, 400, 130), (400, 700, 40), (700, 1000, 130)]
    assert found([(0, 130), (1000, 130)], permitted) == [(400, 700, 130, 40)]


def test_a_late_curve_is_marked_until_it_crosses_the_permitted_speed():
    supervised = [(0, 120), (400, 120), (500, 100), (900, 20)]
    assert found(supervised, [(0, 300, 120), (300, 900, 60)]) == [(300, 700, 120, 60)]


def test_an_early_rise_is_marked_from_its_step():
    supervised = [(0, 40), (250, 40), (250, 130), (900, 130)]
    assert found(supervised, [(0, 400, 40), (400, 900, 130)]) == [(250, 400, 130, 40)]


def test_keeping_the_speed_exactly_and_unknown_speeds_give_no_mark():
    supervised = [(0, 130), (400, 130), (400, 40), (700, 40), (700, 200), (900, 200)]
    assert found(supervised, [(0, 399.96, 130), (399.96, 700, 40)]) == []


def test_a_driver_who_keeps_the_line_speed_hides_no_profile_above_it():
    def marked(v_static):
        profile = (
            f"P27 Q_DIR=1 Q_SCALE=1 D_STATIC=0 V_STATIC={v_static} Q_FRONT=0 N_ITER=0 N_ITER=1 "
            "D_STATIC=200 V_STATIC=127 Q_FRONT=0 N_ITER=0"
        )
        data = adding(ertms_line(), "Typed", "E", "50+600", packets=[profile])
        legs = [{"track": "E", "from": "50+500", "to": "50+900"}]
        case = Case(route="Past it", legs=legs, level="L1")
        [run] = simulate(plan_of(data), [case]).runs
        return [(e.start, e.end, e.highest, e.permitted) for e in overspeeds(run.trace)]

    assert marked(30) == [(100, 300, 150, 130)]
    assert marked(26) == []

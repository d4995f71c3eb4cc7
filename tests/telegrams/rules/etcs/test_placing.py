from tests.plans import eurobalises
from tests.telegrams.rules.etcs.cases import L2, STM, at_speed, judged, p41, sends


def spaced(spacing, speed):
    return at_speed(sends(spacing=spacing), speed)


def neighbours(km, direction="rising"):
    """The first group's balises lie at 1+000 and 1+003."""
    return eurobalises({}, {"km": km, "direction": direction})


def nine_balises(km):
    return at_speed(eurobalises({"balises": 8}, {"km": km, "balises": 1}), 200)


def before_signal(km, packet, first=None):
    """The second group's last balise lies at 2+003."""
    data = eurobalises({"packets": [first] if first else []}, {"packets": [packet]})
    point = {"place": "A", "name": "1", "track": "E", "km": km, "direction": "rising"}
    return data | {"signal_points": [point]}


def condition(at, kind):
    """180 km/h is 50 m/s."""
    element = f"D_TRACKCOND={at} L_TRACKCOND=10 M_TRACKCOND={kind}"
    return at_speed(sends(f"P68 Q_DIR=1 Q_SCALE=1 Q_TRACKINIT=0 {element} N_ITER=0"), 180)


def traction(at):
    return at_speed(sends(f"P39 Q_DIR=1 Q_SCALE=1 D_TRACTION={at} M_VOLTAGE=0"), 180)


STOP = "P137 Q_DIR=1 Q_SRSTOP=0"

test_placing = judged(
    ("036/5.6.3", spaced(2.6, 180), spaced(2.299, 180), "error"),
    ("036/5.6.3", spaced(2.6, 180), spaced(2.3, 180), "warning"),
    ("036/5.6.3", spaced(3, 300), spaced(2.9, 181), "error"),
    ("036/5.6.3", spaced(5, 301), at_speed(sends(), 301), "error"),
    ("036/5.6.3", neighbours("1+006"), neighbours("1+005"), "error"),
    ("036/5.6.3", neighbours("1+009", "falling"), neighbours("1+008", "falling"), "error"),
    ("040/4.1.1.2", sends(spacing=12), sends(spacing=12.001), "error"),
    ("040/4.1.1.6", nine_balises("1+044.5"), nine_balises("1+044.4"), "error"),
    ("036/5.2.2.3", spaced(5, 300), spaced(5, 305), "warning"),
    # 1.3 m and 0.1 s at 40 km/h make 2.41 m.
    ("040/4.1.1.4", before_signal("2+005.5", STOP), before_signal("2+005.4", STOP), "warning"),
    ("040/4.1.1.4", before_signal("2+018", p41(STM)), before_signal("2+017", p41(STM)), "warning"),
    (
        "040/4.1.1.4",
        before_signal("2+010", p41(STM), first=p41(STM, at=1000)),
        before_signal("2+010", p41(STM), first=p41(L2, at=1000)),
        "warning",
    ),
    ("040/4.2.4.7", condition(850, 3), condition(849, 3), "warning"),
    ("040/4.2.4.7", condition(550, 9), condition(549, 9), "warning"),
    ("040/4.2.4.7", condition(1, 4), condition(499, 5), "warning"),
    ("040/4.2.4.7", traction(850), traction(849), "warning"),
)

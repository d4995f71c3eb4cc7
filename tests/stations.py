"""Layouts with signal points, and the train routes and findings that they give."""

from telegrams.derive.signals.route_table import route_rows
from tests.layouts import layout, motesby, network, points, signal, track
from tests.plans import changed, findings

MAIN, LOOP = "Möb 101 – Möb 131", "Möb 102 – Möb 134"
"""Into Mötesby from either side. Their end points lie 210 m from the fouling points."""

AT_ONCE = {
    "name": "Samtidig infart",
    "first": {"entry": "Möb 101", "exit": "Möb 131"},
    "second": {"entry": "Möb 102", "exit": "Möb 134"},
}


def station(to_fouling=210, demanded=False, **protection):
    """Mötesby, with Möb 131 so many metres before the fouling point of Möb 102."""
    data = changed(motesby(), "signal_points.1.km", f"21+{450 - to_fouling}")
    if protection:
        data["signal_points"][1]["protection"] = protection
    return data | ({"simultaneous_routes": [AT_ONCE]} if demanded else {})


def with_stub(length, **protection):
    """Track S joins track M at 2+000. Ex 3 stands on S, 100 m from the fouling point, and 20 m
    beyond it the points Ex 9 can lead to a buffer stop that lies `length` m from the signal."""
    stop = signal("3", "S", "1+850") | ({"protection": protection} if protection else {})
    return layout(
        track("M", "0+000", "4+000"),
        track("S", "1+000", "2+000"),
        track("T", "1+870", f"{(1850 + length) // 1000}+{(850 + length) % 1000:03}"),
        points=[
            points("8", "M", "2+000", "falling", "S", "to", "left", fouling=50),
            points("9", "S", "1+870", "rising", "T", "from", fouling=10),
        ],
        buffer_stops=[{"name": "Bock", "track": "T", "end": "to"}],
        signal_points=[stop, signal("1", "M", "1+000")],
    )


def table(data):
    return {row.route.name: row.data() for row in route_rows(network(data))}


def said(data, rule):
    return [(each.severity, each.object, str(each.message)) for each in findings(data, rule)]


def severities(data, rule):
    return [(severity, name) for severity, name, _ in said(data, rule)]

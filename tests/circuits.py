"""Plans with insulated joints. A place is metres from km 0, so that lengths can be read off."""

from decimal import Decimal

from tests.plans import findings


def km(metres):
    whole, rest = divmod(Decimal(str(metres)), 1000)
    return f"{whole}+{rest}"


def spot(metres, track="1"):
    return {"track": track, "km": km(metres)}


def named(name, metres, track="1", **more):
    return {"place": "Åby", "name": name, **spot(metres, track), **more}


def joints(*places, track="1"):
    return [{"name": f"{track}:{at}", **spot(at, track)} for at in places]


def track(name, start, end):
    return {"name": name, "line": "L", "from": km(start), "to": km(end)}


def plain(*places, **lists):
    """One track of 9 km, with joints at these places."""
    return {
        "format": "balisverk-plan/1",
        "name": "Test",
        "lines": [{"name": "L"}],
        "tracks": [track("1", 0, 9000)],
        "insulated_joints": joints(*places),
    } | lists


def points(name, metres, direction, branch, on="1", **more):
    end = {"track": branch, "end": "from" if direction == "rising" else "to"}
    return named(name, metres, on, direction=direction, branch=end, side="right", fouling=50) | more


def junction(main=(900, 1060), branch=(1070,), **keys):
    """Points at 1000 that face rising km, with the fouling point at 1050. Track 2 ends at 2000."""
    data = plain(*main, points=[points("101", 1000, "rising", "2", **keys)])
    data["tracks"].append(track("2", 1000, 2000))
    data["insulated_joints"] += joints(*branch, track="2")
    return data


def found(data, rule):
    return [
        (each.severity.value, each.object) for each in findings(data, rule) if each.rule == rule
    ]


def text(data, rule):
    return " ".join(str(each.message) for each in findings(data, rule))


def fitted_station():
    """A crossing loop with every track circuit named and fitted as the regulation asks."""

    def circuit(name, feed, *relays, on="1"):
        places = [spot(*each) if isinstance(each, tuple) else spot(each, on) for each in relays]
        return named(name, feed, on, feed=spot(feed, on), relays=places)

    central = {"operation": "central"}
    data = plain(
        *(700, 940, 1060, 1740, 1860, 2100),
        interlocking="95",
        tracks=[track("1", 0, 3000), track("2", 1000, 1800)],
        points=[
            points("101", 1000, "rising", "2", blocking=["Åby 1012"], **central),
            points("102", 1800, "falling", "2", side="left", blocking=["Åby 1311"], **central),
        ],
        signal_points=[
            named("101", 698, direction="rising"),
            named("102", 2100, direction="falling"),
            named("131", 1740, direction="rising"),
            named("133", 1740, "2", direction="rising"),
            named("132", 1060, direction="falling"),
            named("134", 1060, "2", direction="falling"),
        ],
        track_circuits=[
            named("West", 100, kind="none"),
            circuit("1011", 800, 701, 939),
            circuit("1012", 941, 1059, (1059, "2")),
            circuit("1013", 1400, 1061, 1739),
            circuit("1014", 1400, 1061, 1739, on="2"),
            circuit("1311", 1859, 1741, (1741, "2")),
            circuit("1312", 2000, 1861, 2099),
            named("East", 2900, kind="none"),
        ],
    )
    data["insulated_joints"] += joints(1060, 1740, track="2")
    return data

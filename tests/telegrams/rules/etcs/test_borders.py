from telegrams.rules.engine import check
from tests.plans import eurobalises, hillared
from tests.telegrams.rules.etcs.cases import (
    L0,
    L1,
    L2,
    STM,
    added,
    at_speed,
    design_of,
    dropped,
    edited,
    exempelby,
    found,
    judged,
    lacking,
    national,
    p41,
    p46,
    rewritten,
    sends,
)

DEMO = design_of(exempelby())
PLAIN = design_of(hillared())


def border(announcement, order=None, speed=180, km="2+000"):
    """By hand, 1000 m apart unless `km` says otherwise. 180 km/h is 50 m/s."""
    groups = {"packets": [announcement]}, {"km": km, "packets": [order] if order else []}
    data = national(eurobalises(*groups))
    return at_speed(data, speed) if speed else data


def entry(at=1000, ack=600, **keys):
    return border(p41(L2, STM, at=at, ack=ack), p41(L2, STM), **keys)


def way_out(at=1000, ack=600):
    return border(p41(STM, at=at, ack=ack), p41(STM))


def ordering(packet):
    return national(sends(packet))


def moved(label, km):
    return edited(hillared(), label, km=km)


def off_track(data, index):
    data["tracks"].append({"name": "2", "line": "Main"})
    data["etcs_groups"][index]["track"] = "2"
    return data


def with_group(km, **keys):
    data = hillared()
    data["etcs_groups"].append({"nid_bg": 1, "track": "E", "km": km, "direction": "rising"} | keys)
    return data


def slowing(ack):
    """36 km/h for the last 100 m: 10 s there, and 1 s for each 50 m before."""
    data = entry(ack=ack)
    data["tracks"][0]["speeds"].append(["1+900", 36])
    return data


def taf(nid_bg):
    return with_group("23+000", packets=[f"P90 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG={nid_bg}"])


def shunting_around(version):
    data = eurobalises({"packets": [p41(L0)]}, version=version)
    ends = {"1": ("0+500", "falling"), "2": ("1+500", "rising")}
    data["signal_points"] = [
        {"place": "A", "name": name, "track": "E", "km": km, "direction": direction}
        for name, (km, direction) in ends.items()
    ]
    return data | {"shunting_areas": [{"name": "Yard", "limits": ["A 1", "A 2"]}]}


def psa(*names):
    return national(eurobalises(*({"roles": [{"role": n, "inbound": "rising"}]} for n in names)))


LTD = [{"role": "LTD", "level": "NTC:22"}]
NO_TAF = lacking(hillared(), "aTAF")
FREE = "P90 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG=208"

test_priority_lists = judged(
    ("0630/7.3.1:levels", entry(), ordering(p41(L2, at=1000)), "error"),
    ("0630/7.3.2:levels", way_out(), ordering(p41(STM, L2, at=1000)), "error"),
    ("0630/7.3.3:levels", ordering(p41(L2, STM)), ordering(p41(L2, L1)), "error"),
    ("0630/7.3.4:levels", ordering(p41(STM, L2)), ordering(p41(L1)), "error"),
    ("0630/7.3.5:levels", ordering(p41(L2, q_dir=2)), ordering(p41(L2, STM, q_dir=2)), "error"),
    ("0630/8.1.2:levels", ordering(p41(L0)), ordering(p41(L0, STM)), "error"),
    ("0630/7.6", ordering(p46(L2)), ordering(p46(L2, STM)), "error"),
    ("0630/7.6", DEMO, ordering(p46(L1, L2)), "error"),
)

test_announcements = judged(
    ("0630/7.3.1:acknowledgement", entry(ack=401), entry(ack=400), "error"),
    ("0630/7.3.1:acknowledgement", entry(ack=1249), entry(ack=1250), "error"),
    ("0630/7.3.1:acknowledgement", entry(), entry(ack=0), "error"),
    ("0630/7.3.1:acknowledgement", slowing(120), slowing(80), "error"),
    ("0630/7.3.1:acknowledgement", entry(401, km="1+401"), entry(400, km="1+400"), "error"),
    ("0630/7.3.2:acknowledgement", way_out(ack=401), way_out(ack=400), "error"),
    ("0630/7.3.1:distance", entry(), entry(at=1001), "error"),
    ("0630/7.3.1:distance", entry(km="2+000.9"), entry(at=999), "error"),
    ("0630/7.3.1:distance", DEMO, border(p41(L2, STM, at=1000)), "error"),
    ("0630/7.3.1:distance", DEMO, off_track(entry(), 1), "warning"),
    # Kilometre 22 has 980 m, so 21+900 to 23+400 is 1480 m.
    ("0630/7.3.1:distance", PLAIN, rewritten(PLAIN, "LTA in", 41, D_LEVELTR=1500), "error"),
    ("0630/7.3.2:distance", way_out(), way_out(at=900), "error"),
    ("0630/7.3.2:position", DEMO, dropped(DEMO, "Pos 44", 41), "error"),
    ("0630/7.3.5:side", with_group("22+500", roles=LTD), with_group("27+000", roles=LTD), "error"),
    (
        "0630/7.3.5:side",
        DEMO,
        edited(exempelby(), "LTD", roles=[LTD[0] | {"level": "L2"}]),
        "error",
    ),
    (
        "0630/7.3.5:side",
        with_group("27+000", packets=[p41(L2, q_dir=2)]),
        with_group("27+000", packets=[p41(STM, q_dir=2)]),
        "error",
    ),
    (
        "0630/7.6:order",
        edited(hillared(), "Pos 31", packets=[p41(L2, q_dir=2)]),
        edited(hillared(), "Pos 31", packets=[p41(STM)]),
        "error",
    ),
    ("0630/7.3.5:place", DEMO, with_group("22+500", roles=LTD), "warning"),
)

test_missing_groups = judged(
    ("0630/7.3.1:border", PLAIN, lacking(hillared(), "LTA in"), "error"),
    ("0630/7.3.1:border", entry(), ordering(p41(L2, STM)), "warning"),
    ("0630/7.3.2:border", PLAIN, lacking(hillared(), "LTA ut"), "error"),
    ("0630/7.3.3:border", PLAIN, lacking(hillared(), "LTA in", "aTAF", "LTO in"), "warning"),
    ("0630/7.3.4:border", PLAIN, lacking(hillared(), "LTA ut", "LTO ut"), "warning"),
    ("0630/7.4.1:border", PLAIN, lacking(hillared(), "RE"), "error"),
    ("0630/7.4.1:border", PLAIN, off_track(hillared(), 1), "warning"),
    ("0630/7.4.2:border", PLAIN, lacking(hillared(), "RT"), "warning"),
    ("0630/8.1:border", DEMO, lacking(exempelby(), "PSA RE yard", "PSA RE harbour"), "error"),
    ("0630/7.2:border", NO_TAF, dropped(NO_TAF, "LTA in", 3), "error"),
)

test_order = judged(
    ("0630/6:order", moved("RE", "21+800"), moved("RE", "22+000"), "error"),
    ("0630/6:order", PLAIN, moved("RE", "24+000"), "error"),
    ("0630/6:order", moved("RT", "19+900"), moved("RT", "20+100"), "error"),
    ("0630/6:order", PLAIN, moved("RT", "27+000"), "error"),
    ("0630/6:order", DEMO, moved("LTO ut", "23+350"), "error"),
    (
        "0630/6:order",
        moved("aTAF", "21+000"),
        with_group("23+420", roles=[{"role": "Pos"}]),
        "error",
    ),
    ("0630/6:order", psa("PSA_RE", "PSA_LTO", "Pos"), psa("PSA_RE", "Pos", "PSA_LTO"), "error"),
    ("040/6.1.1.1.1", shunting_around("2.1"), shunting_around("1.0"), "error"),
)

test_track_ahead_free = judged(
    ("0630/7.9:border", taf(105), taf(106), "error"),
    ("0630/7.9:condition", PLAIN, taf(105), "warning"),
    ("0630/7.9:condition", DEMO, added(DEMO, "cTAF", FREE, only="default"), "error"),
    ("0630/7.9:condition", DEMO, dropped(DEMO, "cTAF", 90), "error"),
    ("0630/7.9:condition", DEMO, dropped(DEMO, "aTAF", 90), "error"),
)


def test_a_wrong_announcement_names_the_true_distance():
    [finding] = found(rewritten(PLAIN, "LTA in", 41, D_LEVELTR=1500), "0630/7.3.1:distance")
    assert "announced at 1500 m, but LTO in lies 1480 m ahead" in str(finding.message)


def serious_beside_atc(design):
    return [f for f in check(design) if f.severity != "info" and f.section != "atc_groups"]


def test_what_stops_a_derivation_is_reported_once():
    data = hillared()
    data["etcs_groups"][2]["roles"][0]["ack_seconds"] = 8
    design = design_of(data)
    serious = serious_beside_atc(design)
    assert serious == list(design.findings)
    assert len(serious) == 1


def test_a_border_key_that_its_role_ignores_decides_nothing():
    spare = {"role": "RE", "inbound": "rising", "border": "LTO ut"}
    serious = serious_beside_atc(design_of(edited(hillared(), "RE", roles=[spare])))
    assert [(f.severity, f.object, f.field) for f in serious] == [
        ("warning", "RE", "roles.0.border")
    ]


def test_an_acknowledgement_without_line_speeds_is_not_judged():
    [finding] = [f for f in found(entry(speed=None), "BV/not-judged") if f.severity == "warning"]
    assert "L_ACKLEVELTR cannot be judged" in str(finding.message)

from telegrams.derive.design import Elsewhere, derive
from telegrams.rules.engine import check
from tests.plans import eurobalises, plan_of
from tests.telegrams.rules.etcs.cases import found, judged, listed, p12, p136, verdict


def link(nid_bg, length=1000, nominal=1, accuracy=5, nid_c=None):
    country = "Q_NEWCOUNTRY=0" if nid_c is None else f"Q_NEWCOUNTRY=1 NID_C={nid_c}"
    return (
        f"D_LINK={length} {country} NID_BG={nid_bg} Q_LINKORIENTATION={nominal} "
        f"Q_LINKREACTION=0 Q_LOCACC={accuracy}"
    )


def p5(*links, q_dir=1, scale=1):
    return f"P5 Q_DIR={q_dir} Q_SCALE={scale} {listed(*links)}"


def line(*packets, first=None, second=None, third=None):
    """Groups 1, 2 and 3 at km 1, 2 and 3. The first sends the packets."""
    return eurobalises({"packets": list(packets)} | (first or {}), second or {}, third or {})


def short_km(*packets):
    return line(*packets) | {"lines": [{"name": "Main", "irregular_km": {"1": 980}}]}


def branch(*packets, joined=True):
    """Group 2 lies 300 m along a line whose kilometres fall, which leaves track E at 1+500."""
    data = line(*packets, second={"track": "B", "km": "7+700"})
    data["lines"].append({"name": "Side"})
    data["tracks"].append({"name": "B", "line": "Side"})
    legs = [
        {"track": "E", "from": "1+200", "to": "1+500"},
        {"track": "B", "from": "8+000", "to": "7+000"},
    ]
    return data | {"routes": [{"name": "R", "legs": legs}] if joined else []}


def p49(nid_bg):
    return f"P49 Q_DIR=1 N_ITER=1 Q_NEWCOUNTRY=0 NID_BG={nid_bg}"


def p79(nid_bg):
    point = f"Q_NEWCOUNTRY=0 NID_BG={nid_bg} D_POSOFF=0 Q_MPOSITION=1 M_POSITION=1000"
    return f"P79 Q_DIR=1 Q_SCALE=1 {point} N_ITER=0"


def p90(nid_bg):
    return f"P90 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG={nid_bg}"


UNLINKED = {"linked": False}
REPOSITIONING = {"packets": ["P16 Q_DIR=1 Q_SCALE=1 L_SECTION=100"]}
TO_2, TO_3 = p5(link(2)), p5(link(3, 2000))
TO_BRANCH = p5(link(2, 800, nominal=0))
UNKNOWN = p5(link(16383))

test_named_groups = judged(
    ("BV/link:missing", line(TO_2), line(p5(link(9))), "error"),
    ("BV/link:missing", line(p49(2)), line(p49(9)), "error"),
    ("BV/link:missing", line(p79(1)), line(p79(9)), "error"),
    ("BV/link:missing", line(p90(2)), line(p90(9)), "error"),
    ("BV/link:missing", line(p136(2)), line(p136(9)), "error"),
    # A country holds for the following groups too.
    (
        "BV/link:missing",
        line(p5(link(8, nid_c=1), link(9))),
        line(p5(link(8, nid_c=1), link(9, nid_c=999))),
        "error",
    ),
    ("BV/link:unjudged", line(p5(link(2, nid_c=999))), line(p5(link(2, nid_c=1))), "warning"),
    ("BV/link:unjudged", branch(TO_BRANCH), branch(TO_BRANCH, joined=False), "warning"),
    ("BV/link:ahead", line(TO_2), line(p5(link(2), q_dir=0)), "error"),
    ("BV/link:ahead", line(TO_2), line(TO_2, first={"direction": "falling"}), "error"),
    ("BV/link:ahead", line(p79(1)), line(p90(1)), "error"),
    ("BV/link:ahead", line(p5(link(2), link(3))), line(p5(link(3, 2000), link(2))), "error"),
    ("040/4.2.4.8.1", line(TO_2), line(TO_2, second=UNLINKED), "error"),
    ("BV/link:unlinked", line(p49(2), second=UNLINKED), line(p90(2), second=UNLINKED), "error"),
    ("BV/link:unlinked", line(p136()), line(p136(), second=UNLINKED), "error"),
    (
        "040/4.2.4.8.2",
        line(p136(), p5(link(3)), first=UNLINKED),
        line(TO_2, first=UNLINKED),
        "error",
    ),
    ("040/4.1.1.12", line(p12(length=1000), p136()), line(p12(length=999), p136()), "error"),
)

test_links = judged(
    ("BV/link:orientation", line(TO_2), line(p5(link(2, nominal=0))), "error"),
    ("BV/link:orientation", line(TO_2), line(TO_2, second={"direction": "falling"}), "error"),
    ("BV/link:orientation", branch(TO_BRANCH), branch(p5(link(2, 800))), "error"),
    ("BV/link:distance", line(p5(link(2, 1005))), line(p5(link(2, 1006))), "error"),
    ("BV/link:distance", line(p5(link(2, 995))), line(p5(link(2, 994))), "error"),
    ("BV/link:distance", line(p5(link(2, 100), scale=2)), line(p5(link(2), scale=0)), "error"),
    ("BV/link:distance", short_km(p5(link(2, 980))), short_km(TO_2), "error"),
    ("BV/link:distance", branch(TO_BRANCH), branch(p5(link(2, nominal=0))), "error"),
    ("BV/link:distance", line(p136(), p5(link(3))), line(p136(), TO_3), "error"),
    # The train adds the distances up.
    (
        "BV/link:distance",
        line(p5(link(2, 1004), link(3, 996))),
        line(p5(link(2, 1004), link(3, 1004))),
        "error",
    ),
    ("026/3.4.4.2.1", line(p5(link(2, accuracy=3))), line(p5(link(2, accuracy=2))), "warning"),
    (
        "026/3.4.4.2.1",
        line(p5(link(2)), second={"spacing": 5}),
        line(p5(link(2)), second={"spacing": 5.001}),
        "error",
    ),
    ("026/3.4.4.4.2", line(TO_3, second=UNLINKED), line(TO_3), "error"),
    ("026/3.4.4.4.2.1", line(UNKNOWN, second=REPOSITIONING), line(UNKNOWN), "error"),
    (
        "026/3.4.4.4.2.1",
        line(UNKNOWN, second=REPOSITIONING),
        line(UNKNOWN, second=REPOSITIONING | {"balises": 1}),
        "error",
    ),
    ("026/3.4.4.4.2.1", line(TO_2), line(p5(link(16383, 500))), "warning"),
)


def test_one_wrong_distance_is_reported_once_with_both_figures():
    [finding] = found(short_km(p5(link(2), link(3))), "BV/link:distance")
    assert (finding.object, finding.field) == ("1", "packets.0")
    assert "2 is expected 1000 m ± 5 m beyond 1, but lies 980 m" in str(finding.message)


def test_a_route_serves_against_its_direction_too():
    data = branch()
    data["etcs_groups"][1]["packets"] = [p5(link(1, 800, nominal=0))]
    assert [each.rule for each in check(derive(plan_of(data)))] == [
        "BV/national-rules",
        "BV/proof",
        "BV/not-judged",
    ]


def test_a_group_of_another_facility_is_not_missing():
    design = derive(plan_of(line(p5(link(9)))), Elsewhere(groups=frozenset({(999, 9)})))
    assert verdict(design, "BV/link:missing") == ""
    assert verdict(design, "BV/link:unjudged") == "warning"

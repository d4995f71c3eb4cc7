import pytest

from tests.plans import findings
from tests.telegrams.atc.samples import FS, HS, OCS, edited, found, only, row, severities, switched

DISTANT, MAIN, MAIN_B = f"{FS}.balises.0", f"{HS}.balises.0", f"{HS}.balises.1"
REPEATER = {f"{FS}.type": "RFsi", f"{DISTANT}.error": "4,15,K"}
BY_14 = {f"{HS}.rows.1.telegrams.B": "9,14,1"}


def _all(data):
    return {
        f"{each.severity} {each.rule.partition(':')[2] or each.rule}"
        for each in findings(data)
        if each.rule.startswith(("K161158", "K161160", "K161146:error"))
    }


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({f"{MAIN}.error": "1,0,K"}, set()),
        ({f"{MAIN}.default": "4,0,5"}, set()),
        ({f"{MAIN}.error": "4,0,0"}, {"error table"}),
        ({f"{MAIN}.error": "4,1,K"}, {"error table", "error restrictive"}),
        ({f"{MAIN}.error": "4,15,K"}, {"error table", "error restrictive"}),
        ({f"{MAIN}.error": "7,0,K"}, {"error x-word", "error restrictive"}),
        ({f"{HS}.rows.1.telegrams.A": "1,1,0"}, {"error x-word"}),
        ({f"{MAIN}.default": "1,0,K"}, {"error alike"}),
        ({f"{DISTANT}.error": "4,14,K"}, {"error table", "error restrictive"}),
        ({f"{DISTANT}.error": "4,15,K"}, {"error table", "warning restrictive"}),
        (REPEATER, {"warning repeater"}),
        (REPEATER | {f"{FS}.analysis": "Sikt 7"}, set()),
        ({f"{MAIN_B}.error": "9,4,2"}, set()),
        ({f"{MAIN_B}.error": "9,4,3"}, {"error restrictive"}),
        (BY_14, set()),
        (BY_14 | {f"{MAIN_B}.error": "9,0,1"}, {"error by-14", "warning restrictive"}),
        ({f"{OCS}.balises.0.default": None}, set()),
        ({f"{OCS}.balises.0.default": "4,0,K"}, {"error K161160"}),
        ({f"{OCS}.balises.0.default": "4,12,0"}, {"error K161160", "error restrictive"}),
        ({f"{OCS}.rows.1.telegrams.A": "1,12,14"}, {"error x-word"}),
        ({"coders.2.type": "DS"}, {"error table"}),
    ],
)
def test_hillared_changed(changes, expected):
    assert _all(edited(changes)) == expected


def test_a_broken_cable_to_b_alone_is_judged_though_a_would_say_stop():
    [finding] = findings(edited({f"{MAIN_B}.error": "9,13,14"}), "K161158")
    assert finding.field == "balises.1.error"
    assert str(finding.message) == (
        "If balise B alone loses contact with the coder, it sends 9,13,14 in Kör 40. "
        "The distance is longer."
    )


def test_by_14_binds_a_b_balise_with_c_even_in_every_row():
    rows = [row("Stopp", "0", "A4,0,0 B9,14,0")]
    assert severities(only(switched("HS", rows, "C14,1,6", B="9,1,0")), "K161158:by-14") == [
        "error"
    ]
    rows = [row("Stopp", "0", "A4,0,0 B9,14,1")]
    assert severities(only(switched("HS", rows, B="9,1,1")), "K161158:by-14") == []


@pytest.mark.parametrize(
    ("kind", "texts", "error", "expected"),
    [
        ("OTV", ["A6,12,2", "A6,12,14"], "6,12,1", set()),
        ("OTV", ["A6,12,2", "A6,12,14"], "6,12,6", {"error restrictive"}),
        ("OTV", ["A6,12,8", "A6,12,14"], "6,12,7", {"error table"}),
        ("OTV", ["A6,12,8", "A6,12,14"], None, set()),
        ("OTV", ["A6,12,2", "A6,13,2"], None, {"error error"}),
        ("OTV", ["A6,12,2", "A6,12,14"], "6,15,K", {"warning repeater"}),
        ("BSK", ["A5,5,0", "A5,5,14"], "5,5,0", set()),
        ("FSK", ["A5,14,0", "A5,14,14"], "5,14,0", set()),
        ("FSK", ["A5,14,0", "A5,14,14"], "5,15,K", {"error table", "warning restrictive"}),
        ("OT", ["A6,0,8", "A6,1,2"], "6,15,K", set()),
        ("OT", ["A6,0,8", "A6,1,2"], "6,0,7", set()),
        ("OT", ["A6,0,8", "A6,1,2"], "6,0,9", {"error restrictive"}),
        ("OT", ["A6,0,8", "A6,1,2"], "7,15,K", {"error x-word", "warning restrictive"}),
    ],
)
def test_other_groups(kind, texts, error, expected):
    rows = [row(f"R{n}", str(n), text) for n, text in enumerate(texts)]
    assert _all(only(switched(kind, rows, "B9,3,1", **({"A": error} if error else {})))) == expected


def _under_ocs950(texts, kind="FS", **defaults):
    rows = [row(f"R{n}", "", text) for n, text in enumerate(texts)]
    balises = [
        {"name": name} | ({"default": defaults[name]} if name in defaults else {})
        for name in rows[0]["telegrams"]
    ]
    return only(switched(kind, rows) | {"coder": "U1", "balises": balises})


def test_a_distant_signal_under_an_ocs950_defaults_to_its_shortest_distance():
    texts = ["A4,14,0 B9,4,4", "A4,14,1 B9,4,2"]
    assert _all(_under_ocs950(texts, B="9,4,2")) == set()
    assert found(_under_ocs950(texts, B="9,4,4"), "K161160") == [
        ("error", "FS Hil 1", "balises.1.default")
    ]


def test_the_signalling_plan_may_give_a_steeper_default_but_not_a_gentler():
    texts = ["A4,14,0 B9,4,0 C14,4,6"]
    assert _all(_under_ocs950(texts, C="14,4,5")) == set()
    assert _all(_under_ocs950(texts, C="14,4,7")) == {"error K161160", "error restrictive"}


def test_a_prescribed_default_of_c_that_lengthens_another_row_is_put_to_the_reviewer():
    texts = ["A4,14,0 B9,3,0 C14,12,6", "A4,14,0 B9,4,0 C14,3,6"]
    assert _all(_under_ocs950(texts)) == {"warning restrictive"}


def test_a_landslide_stop_light_under_an_ocs950_must_default_to_stop():
    texts = ["A5,5,0 B9,4,4", "A5,5,14 B9,4,4"]
    assert _all(_under_ocs950(texts, "BSK", A="5,5,0", B="9,4,4")) == set()
    assert found(_under_ocs950(texts, "BSK", A="5,5,14", B="9,4,4"), "K161160:restrictive") == [
        ("error", "BSK Hil 1", "balises.0.default")
    ]


@pytest.mark.parametrize(
    ("rule", "path"),
    [
        ("K161158:restrictive", f"{MAIN}.default"),
        ("K161160:restrictive", f"{OCS}.balises.0.default"),
    ],
)
def test_a_less_restrictive_default_cannot_be_waived_but_is_not_checked_abroad(rule, path):
    data = edited({path: "4,12,12"})
    [finding] = [each for each in findings(data) if each.rule.endswith(":restrictive")]
    assert (finding.rule, finding.severity, finding.waivable) == (rule, "error", False)
    assert [f for f in findings(data | {"national_rules": False}) if f.severity == "error"] == []

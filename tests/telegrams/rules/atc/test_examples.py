import json

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.plans import atc_only, findings
from tests.shared import shared
from tests.telegrams.atc.samples import fixed, only


def test_hillared_lacks_only_a_warning_board_that_no_route_needs():
    found = [(each.rule, each.severity, each.object) for each in findings(atc_only())]
    assert found == [("BV/braking", "warning", "HT Hil 14+000")]


def test_real_groups_have_no_error():
    found = findings(json.loads(shared("data/plans/lysaker.json").read_text("utf-8")))
    assert {(each.rule, each.severity, each.object[:4]) for each in found} == {
        ("BV/distance", "warning", "RFsi"),
        ("BV/braking", "warning", "HT L"),  # the plan has only the boards of the other direction
        ("BV/not-judged", "warning", "HT L"),
        ("BV/national-rules", "info", "Lysa"),
    }


_WORD = st.sampled_from(["0", "1", "4", "7", "12", "14", "15"])
_X = st.sampled_from(["1", "4", "5", "6", "7", "8", "9", "14"])
_WORDS = st.tuples(_X, _WORD, _WORD).map(",".join)
_CODING = st.tuples(_X, _WORD | st.just("K"), _WORD | st.just("K")).map(",".join)
_NAME = st.sampled_from("AABBCPN")
_BALISE = st.fixed_dictionaries(
    {"name": _NAME},
    optional={"telegram": _WORDS, "error": _CODING, "default": _CODING, "offset": st.just(1)},
)
_ROW = st.fixed_dictionaries(
    {"aspect": st.sampled_from(["Stopp", "Kör"]), "telegrams": st.dictionaries(_NAME, _WORDS)},
    optional={"inputs": st.text("01B.", min_size=2, max_size=2).map(lambda s: s + "." * 10)},
)


@settings(max_examples=200)
@given(
    st.fixed_dictionaries(
        {
            "type": st.sampled_from(["HS", "FS", "RFsi", "LB", "OTV", "HT", "FSK", "GMO"]),
            "coder": st.sampled_from(["K1", "K2", "U1", "Missing", None]),
            "balises": st.lists(_BALISE, max_size=4),
            "rows": st.lists(_ROW, max_size=3),
        }
    )
)
def test_any_unfinished_group_gets_findings_that_can_be_read(group):
    found = findings(only(fixed("", "x", "11+000", "") | group))
    assert all(each.message.render("sv") for each in found)
    if not {"A", "B"} <= {balise["name"] for balise in group["balises"]}:
        assert "BV/make-up:balises" in {each.rule for each in found}

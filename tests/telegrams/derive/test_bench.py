import pytest

from telegrams.atc.coders import InputUse
from telegrams.atc.words import ErrorCode
from telegrams.derive.bench import benches
from telegrams.derive.design import derive
from telegrams.messages import Refusal
from tests.plans import atc_only, hillared, plan_of
from tests.telegrams.atc.samples import FS, HS, edited


def _bench(data, name):
    return benches(derive(plan_of(data)))[name]


def _words(response):
    return " ".join(str(each and each.telegram) for each in response.sent.values())


def _shared():
    return edited(
        {f"{FS}.coder": "K2", f"{FS}.balises.0.channel": 3, "coders.1.shared_inputs": [1]}
    )


@pytest.mark.parametrize(
    ("inputs", "distant", "main"),
    [
        ("B00100000000", "4,14,0 9,4,12", "4,12,0 9,4,4"),
        ("00B010000001", "4,14,12 9,4,12", "4,1,0 9,4,2"),
        ("BB0100000000", "4,14,1 9,4,12", "4,0,1 9,1,0"),
        ("100100000000", "4,14,0 9,4,12", "4,0,1 9,1,0"),
    ],
)
def test_each_group_of_the_coder_answers(inputs, distant, main):
    responses = _bench(_shared(), "K2").on_inputs(inputs)
    assert [_words(each) for each in responses] == [distant, main]
    assert all(each.documented for each in responses)


@pytest.mark.parametrize("fault", ErrorCode)
def test_a_fault_puts_its_code_in_place_of_k(fault):
    [response] = _bench(atc_only(), "K2").on_fault(fault)
    assert _words(response) == f"4,0,{fault.value} 9,{fault.value},0"


def test_flashing_on_a_steady_input_is_said_to_be_undocumented():
    [response] = _bench(atc_only(), "K2").on_inputs("000B00000000")
    assert (response.fault, response.documented) == (ErrorCode.UNSTABLE_INPUT, False)
    assert "input 4, configured Steady" in str(response.note)


def test_what_an_unfinished_table_does_not_settle_is_left_open():
    twice = _bench(edited({f"{HS}.rows.1.inputs": "00.00......."}), "K2").on_inputs("0" * 12)
    lacking = _bench(edited({f"{HS}.rows.0.telegrams.B": None}), "K2").on_inputs("0" * 12)
    assert [_words(twice[0]), _words(lacking[0])] == ["None None", "4,0,0 None"]


def test_an_interlocking_has_only_the_default():
    bench = _bench(atc_only(), "U1")
    assert _words(bench.on_fault(ErrorCode.DEFAULT)[0]) == "4,0,0 9,7,14"
    assert bench.channels == bench.inputs == ()
    with pytest.raises(Refusal, match="no error telegrams"):
        bench.on_fault(ErrorCode.POWER)
    with pytest.raises(Refusal, match="no inputs"):
        bench.on_inputs("0" * 12)


@pytest.mark.parametrize("inputs", ["", "0" * 13, "00.00.......", "0" * 12 + "\n"])
def test_bad_input_states_are_refused(inputs):
    with pytest.raises(Refusal, match="12 input states"):
        _bench(atc_only(), "K2").on_inputs(inputs)


def test_the_overview_spans_all_groups():
    bench = _bench(_shared(), "K2")
    assert [[(c.group.type, name) for c, name in each.balises] for each in bench.channels] == [
        [("HS", "A")],
        [("HS", "B")],
        [("FS", "A")],
        [],
    ]
    assert [len(each.uses) for each in bench.inputs] == [2, 2, 1, 1, 1] + [0] * 7
    assert [each.meant_shared for each in bench.inputs[:2]] == [True, False]
    assert bench.inputs[3].uses[0][1] is InputUse.STEADY
    old = _bench(edited({"coders.0.revision": "R4A"}), "K1")
    assert [each.sealed for each in old.channels] == [False, False, False, True]


def test_a_switchable_eurobalise_answers_too():
    data = hillared()
    data["etcs_groups"][3] |= {"coder": "K2", "channel": 3}
    data["etcs_groups"][3]["roles"][0] |= {"role": "cTAF", "input": 7}
    bench = _bench(data, "K2")

    def packets(responses):
        return [packet.number for packet in responses[1].sent["1"].telegram.packets]

    assert 90 in packets(bench.on_inputs("000000100000"))
    assert 90 not in packets(bench.on_inputs("000000000000"))
    assert 254 in packets(bench.on_fault(ErrorCode.DEFAULT))
    assert [name for _, name in bench.channels[2].balises] == ["1"]


def test_a_row_that_has_no_words_yet_still_makes_its_input_flash():
    [response] = _bench(edited({f"{FS}.rows.2.telegrams": None}), "K1").on_inputs("00B" + "0" * 9)
    assert response.fault is None

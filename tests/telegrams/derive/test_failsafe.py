import random
from collections import Counter
from itertools import product

import pytest

from telegrams.atc.coders import matches
from telegrams.atc.restrictive import Restrictiveness
from telegrams.derive.failsafe import Losses, smallest_unproven_losses
from tests.plans import findings
from tests.telegrams.atc.samples import group_of, only, row, switched, words

TWO_LAMPS = [
    row("Stopp", "...00", "A4,0,0"),
    row("Kör 40", "...11", "A4,1,0"),
    row("Kör 80", "...10", "A4,12,0"),
]


def test_the_two_lamp_fault_has_its_counter_example():
    cases = Losses(group_of(switched("HS", TWO_LAMPS, "B9,4,4")))
    assert [(str(case.text), case.verdict.outcome.value) for case in cases] == [
        ("Kör 40 (inputs 4 and 5) loses input 5 and becomes Kör 80", "unsafe"),
        ("Kör 40 (inputs 4 and 5) loses input 4 and becomes error telegram 1", "proven"),
        ("Kör 40 (inputs 4 and 5) loses inputs 4 and 5 and becomes Stopp", "proven"),
        ("Kör 80 (input 4) loses input 4 and becomes Stopp", "proven"),
    ]
    assert cases[1].after == words("A4,0,1 B9,4,4")


def test_the_rule_holds_abroad_and_cannot_be_waived():
    data = only(switched("HS", TWO_LAMPS, "B9,4,4"))
    for national in (True, False):
        [finding] = findings(data | {"national_rules": national}, "K161096")
        assert (finding.severity, finding.field) == ("error", "rows.1.inputs")
        assert not finding.waivable
    assert finding.message.render("sv").startswith(
        "Kör 40 (ingång 4 och 5) tappar ingång 5 och blir Kör 80."
    )


def test_error_telegram_1_is_judged():
    rows = [row("Stopp", "00", "A4,0,0"), row("Kör 40", "11", "A4,1,0")]
    assert findings(only(switched("HS", rows, "B9,4,4")), "K161096") == []
    [finding] = findings(only(switched("HS", rows, "B9,4,4", A="4,12,K")), "K161096")
    assert "becomes error telegram 1. The main speed is higher." in str(finding.message)


@pytest.mark.parametrize(("kind", "y"), [("BSK", 5), ("FSK", 14)])
def test_a_landslide_warning_must_not_depend_on_an_input_being_on(kind, y):
    def proof(slide, clear):
        rows = [row("Skred", slide, f"A5,{y},0"), row("Inget skred", clear, f"A5,{y},14")]
        found = findings(only(switched(kind, rows, "B9,4,4")), "K161096")
        return [(each.severity, each.field) for each in found]

    assert proof(slide="0", clear="1") == []
    assert proof(slide="1", clear="0") == [("error", "rows.0.inputs")]


def test_twelve_active_inputs_give_every_case():
    rows = [row("Stopp", "0" * 12, "A4,0,0"), row("Kör", "1" * 12, "A4,1,0")]
    cases = Losses(group_of(switched("HS", rows, "B9,4,4")))
    assert len({case.lost for case in cases}) == len(cases) == 4095


def test_losses_agree_with_trying_each_in_tables_whose_rows_overlap():
    dice = random.Random(12)
    for _ in range(100):
        patterns = ["".join(dice.choices("011B.", k=6)) + "0." * 3 for _ in range(8)]
        rows = [row(f"R{n}", each, f"A4,{dice.randint(0, 3)},0") for n, each in enumerate(patterns)]
        group, expected = group_of(switched("HS", rows, "B9,4,4")), set()
        for index, pattern in enumerate(patterns):
            whole = pattern.replace(".", "0")
            for left in {*map("".join, product(*({each, "0"} for each in whole)))} - {whole}:
                reached = [n for n, each in enumerate(patterns) if matches(each, left)]
                expected |= {(index, left, to) for to in reached or [None]}
        losses = Losses(group)
        cases = list(losses)
        assert {(case.row, case.inputs, case.becomes) for case in cases} == expected
        assert len(losses) == len(cases) == len(expected)
        assert losses[7:40] == cases[7:40]
        assert losses.tally() == Counter(case.verdict.outcome for case in cases)
        smallest = {}
        for case in cases[: len(cases) - losses.tally().get(Restrictiveness.PROVEN, 0)]:
            smallest.setdefault((case.row, case.becomes), case)
        assert {(c.row, c.becomes): c for c in smallest_unproven_losses(group)} == smallest


def _expected(q, r):
    """The table of outcomes, on raw codes: (AX, AY, AZ, (BY, CY), CZ, PZ)."""
    (qx, qy, qz, qd, qg, qp), (rx, ry, rz, rd, rg, rp) = q, r
    if ry == 0:
        return "proven"
    raising = all(0 < y < z and y != 14 for y, z in ((qy, qz), (ry, rz)))
    farther = rd < qd if raising else rd > qd
    braking = rz < min(ry, 12)
    displaced = braking and rz == qz == 1
    no_farther_p = rp <= qp if displaced else rp == qp
    if ry <= qy and rz <= qz and not farther and rg <= qg and rx <= qx and no_farther_p:
        return "proven"
    equal = (ry, rz) == (qy, qz)
    if (
        ry > qy
        or (ry == qy and rz > qz)
        or (equal and braking and (farther or rg > qg))
        or (equal and raising and farther)
        or (equal and displaced and rd == qd and rp > qp)
        or (rx > qx and q[1:] == r[1:])
    ):
        return "unsafe"
    return "doubtful"


def _random_table(dice):
    pins = sorted(dice.sample(range(12), dice.randint(1, 4)))
    states = list(product(*("01B" if pin < 3 else "01" for pin in pins)))
    mains = dice.choice([(0, 1, 1, 12, 12), (14,)])

    def message():
        return (
            dice.choice((1, 4, 4)),
            dice.choice(mains),
            dice.choice((0, 0, 1, 12)),
            dice.choice(((3, 14), (4, 1), (4, 1))),
            dice.choice((5, 6, 6)),
            dice.choice((3, 3, 3, 3, 4)),
        )

    chosen = dice.sample(states, dice.randint(1, min(8, len(states))))
    return pins, states, {state: message() for state in chosen}, message()


def _text(message):
    x, y, z, (by, cy), cz, pz = message
    return f"P8,2,{pz} A{x},{y},{z} B9,{by},0 C14,{cy},{cz}"


def test_the_proof_agrees_with_brute_force_on_random_tables():
    dice, seen = random.Random(161096), Counter()
    for _ in range(300):
        pins, states, table, error = _random_table(dice)
        rows = [
            row(
                f"R{index}",
                "".join(state[pins.index(pin)] if pin in pins else "." for pin in range(12)),
                _text(message),
            )
            for index, (state, message) in enumerate(table.items())
        ]
        group = switched("X", rows, **{each[0]: each[1:] for each in _text(error).split()})
        expected = {}
        for (index, state), other in product(enumerate(table), states):
            pairs = list(zip(pins, state, other, strict=True))
            if other != state and all(now in (was, "0") for _, was, now in pairs):
                lost = tuple(pin + 1 for pin, was, now in pairs if was != now)
                expected[index, lost] = _expected(table[state], table.get(other, error))
        cases = Losses(group_of(group))
        assert len(cases) == len(expected)
        assert {(c.row, c.lost): c.verdict.outcome.value for c in cases} == expected, rows
        refused = {f.field for f in findings(only(group), "K161096") if f.severity == "error"}
        assert refused == {f"rows.{n}.inputs" for (n, _), o in expected.items() if o == "unsafe"}
        seen.update(expected.values())
    assert min(seen[outcome] for outcome in ("proven", "doubtful", "unsafe")) > 100

import json

import jsonschema
import pytest

from telegrams.messages import Refusal
from telegrams.plan.compare import Difference, compare
from telegrams.plan.file import plan_schema, read_plan, write_plan
from telegrams.plan.serials import numbered
from tests.plans import atc_only, changed, hillared, plan_of
from tests.shared import ROOT

DEMOS = sorted((ROOT / "fixtures").glob("*.json"))


@pytest.mark.parametrize("path", DEMOS, ids=lambda path: path.stem)
def test_a_written_plan_reads_back_and_fits_the_schema(path):
    plan = read_plan(path.read_bytes())
    assert read_plan(write_plan(plan)) == plan
    for content in (path.read_bytes(), write_plan(plan)):
        jsonschema.validate(json.loads(content), json.loads(plan_schema()))


def test_the_published_schema_is_current_and_refuses_unknown_keys():
    published = (ROOT / "docs" / "plan.schema.json").read_text("utf-8")
    assert published == plan_schema(), "Run: balisverk schema > docs/plan.schema.json"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(changed(hillared(), "coders.0.colour", "red"), json.loads(published))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_gives_the_same_plan(encoding):
    text = json.dumps(hillared(), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert read_plan(text.encode(encoding)) == plan_of(hillared())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"[]", "not a Balisverk plan"),
        (b'{"format": "balisverk-plan/2"}', "this version of Balisverk reads balisverk-plan/1"),
        (b'{\n"name": }', "Line 2, column 9"),
        (b'{"name": "a", "name": "b"}', "'name' stands twice"),
        ('{\n"name": "Skåp"}'.encode("cp1252"), "Line 2 is not valid UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b"9" * 5000, "too large"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_unusable_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_plan(content)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("atc_groups.0.sidetrack", 1, "atc_groups[0].sidetrack (FS Hil 21): This key is unknown"),
        ("atc_groups.0.km", None, "atc_groups[0].km (FS Hil 21): This is missing"),
        ("atc_groups.0.balises.1.telegram", "9,16,0", "Y is 16"),
        ("atc_groups.0.balises.1.telegram", "9,K,0", "only in an error telegram"),
        ("atc_groups.0.balises.0.channel", True, "whole number"),
        ("atc_groups.0.balises.0.channel", "1", "whole number"),
        ("atc_groups.0.direction", "up", "“up” is not one of"),
        ("atc_groups.0.rows.0.aspect", "Stop\nTelegram: 4,12,12", "control character U+000A"),
        ("etcs_groups.0.linked", "no", "true or false"),
        ("rbcs.0.phone", 4600000001, "must be text"),
        ("lines.0.irregular_km", {"22": 0}, "more than 0"),
        ("coders.0.supply_volts", float("nan"), "too large"),
    ],
)
def test_a_bad_value_is_refused_with_its_place(path, value, message):
    with pytest.raises(Refusal) as refusal:
        plan_of(changed(hillared(), path, value))
    assert message in str(refusal.value)


def test_groups_are_numbered_in_plan_order_after_the_highest_of_their_place():
    data = atc_only() | {"last_serials": {"Exe": 7}}
    for group, place, serial in zip(
        data["atc_groups"], ("Hil", "Exe", "HIL", "Hil"), (None, None, 5, None), strict=True
    ):
        group.update(place=place, serial=serial)
    assert [group.serial for group in numbered(plan_of(data)).atc_groups] == [6, 8, 5, 7]


def test_two_plans_are_compared_down_to_the_value():
    data = changed(hillared(), "atc_groups.1.rows.2.telegrams.A", "4,11,0")
    del data["atc_groups"][0]["rows"][0]
    del data["rbcs"][1]
    distant, main, rbc = compare(plan_of(hillared()), plan_of(data))
    assert main.differences == [Difference("rows.2.telegrams.A", "4,12,0", "4,11,0")]
    assert {each.after for each in distant.differences} == {None}
    assert (rbc.label, rbc.after) == ("RBC B", None)

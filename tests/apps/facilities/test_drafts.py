"""The tables hold every plan whole."""

import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.balise_groups.models import AtcBalise, CodeRow, EtcsGroup
from apps.facilities.drafts import elsewhere, load_plan, plan_file
from apps.facilities.editing import add_item
from apps.facilities.lifecycle import create_facility, remove_facility, upload_plan
from apps.facilities.rows import _children, _columns, tables
from apps.packets.models import Packet
from telegrams.plan.file import read_plan
from telegrams.plan.serials import numbered
from telegrams.plan.track import Line
from tests.plans import eurobalises, hillared, plan_of
from tests.shared import ROOT, shared


@pytest.mark.parametrize("name", ["amsterdam-utrecht", "lysaker", "hillared", "exempelby"])
def test_a_plan_comes_back_from_the_tables_and_downloads_unchanged(designer, name):
    own = ROOT / "fixtures" / f"{name}.json"
    content = (own if own.exists() else shared(f"data/plans/{name}.json")).read_bytes()
    facility = upload_plan(designer, content)
    assert load_plan(facility) == numbered(read_plan(content))
    assert plan_file(facility) == content


def test_an_edited_draft_downloads_with_the_edit(designer):
    facility = upload_plan(designer, json.dumps(hillared()).encode())
    add_item(designer, facility, Line(name="Branch"))
    assert [line.name for line in read_plan(plan_file(facility)).lines] == ["Main", "Branch"]


def test_groups_balises_rows_and_packets_have_real_rows(designer, facility):
    create_facility(designer, plan_of(eurobalises({"packets": ["P254 Q_DIR=2"]})))
    counts = [table.objects.count() for table in (AtcBalise, CodeRow, EtcsGroup, Packet)]
    assert counts == [8, 9, 11, 1]


def test_every_key_of_the_plan_has_a_column_or_a_table():
    def unstored(model):
        known = _columns(model) | _children(model)
        own = [] if "options" in known else model.part_type.model_fields
        yield from (f"{model.__name__}.{name}" for name in own if name not in known)
        for child in _children(model).values():
            yield from unstored(child) if child is not Packet else ()

    assert [name for table in tables().values() for name in unstored(table)] == []


def test_a_faulty_plan_is_stored_so_that_it_can_be_mended(designer):
    data = eurobalises({"track": "nowhere", "packets": ["nonsense"]}, {"nid_bg": 1, "balises": 0})
    data["tracks"][0]["gradients"] = [["1+000.125", -2.5]]
    assert load_plan(create_facility(designer, plan_of(data))) == plan_of(data)


def test_loading_takes_the_same_number_of_queries_at_any_size(designer):
    counts = []
    for size in (1, 600):
        plan = plan_of(eurobalises(*[{"packets": ["P254 Q_DIR=2"]}] * size))
        facility = create_facility(designer, plan)
        with CaptureQueriesContext(connection) as queries:
            assert len(load_plan(facility).etcs_groups) == size
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_identities_taken_by_other_facilities_are_known(designer, facility):
    other = create_facility(designer, plan_of(eurobalises({})))
    assert (999, 101) in elsewhere(other).groups
    assert ("hil", 4) in elsewhere(other).serials
    assert (999, 1) not in elsewhere(other).groups
    remove_facility(designer, facility)
    assert not elsewhere(other).groups

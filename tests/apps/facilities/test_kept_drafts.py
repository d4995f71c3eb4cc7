import random

from django.db import transaction

from apps.facilities.drafts import load_plan
from apps.facilities.editing import add_item, change_item, change_settings, remove_item
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.lifecycle import replace_plan
from apps.facilities.rows import tables
from telegrams.plan.track import Line
from tests.plans import plan_of


def test_the_kept_plan_follows_every_kind_of_change(designer, facility):
    def rename():
        coder = tables()["coders"].objects.get(label="K1")
        renamed = coder.item().model_copy(update={"name": "K9"})
        change_item(designer, facility, coder.pk, coder.version, renamed)

    def remove():
        group = tables()["atc_groups"].objects.get(label="HT Hil 14+000")
        remove_item(designer, facility, "atc_groups", group.pk, group.version)

    def add():
        add_item(designer, facility, Line(name="Branch"))

    def only_reorder():
        data = load_plan(facility).data()
        random.Random(1).shuffle(data["etcs_groups"])
        replace_plan(designer, facility, facility.version, plan_of(data))

    def set_name():
        settings = facility.settings().model_copy(update={"name": "Another"})
        change_settings(designer, facility, facility.settings_version, settings)

    for change in (rename, remove, add, only_reorder, set_name):
        before = kept_draft(facility).plan
        change()
        assert before != kept_draft(facility).plan == load_plan(facility)
        assert kept_draft(facility).plan.tracks[0] is before.tracks[0]


def test_what_was_rolled_back_is_not_taken_for_a_later_change(designer, facility):
    def move_to(room):
        facility.refresh_from_db()
        coder = tables()["coders"].objects.get(label="K1")
        moved = coder.item().model_copy(update={"room": room})
        change_item(designer, facility, coder.pk, coder.version, moved)
        return kept_draft(facility)

    kept_draft(facility)
    with transaction.atomic():
        lost = move_to("Lost")
        transaction.set_rollback(True)
    draft = move_to("Kept")
    assert draft.version == lost.version
    assert draft.plan == load_plan(facility)

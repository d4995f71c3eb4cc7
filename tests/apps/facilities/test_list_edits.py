"""Editing many rows of a list in one step, as the grid posts it."""

import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation

from apps.facilities import editing, late_findings
from apps.facilities.drafts import load_plan
from apps.facilities.editor.cells import choices_of, posted_value
from apps.facilities.editor.fields import NumberField, WholeField
from apps.facilities.editor.forms import PartForm
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from apps.history.services import carry_out, undo
from tests.api import NEW
from tests.layouts import motesby
from tests.plans import hillared, plan_of


class Grid:
    def __init__(self, client, facility, section):
        self.client, self.facility, self.section = client, facility, section
        self.url = reverse(f"{section}:list", args=[facility.pk])

    def row(self, label, remove=False, **cells):
        row = tables()[self.section].objects.get(facility=self.facility, label=label)
        return (
            new(**cells)
            | {"key": row.pk, "version": row.version, "label": label}
            | {"remove": remove}
        )

    def post(self, *rows):
        return self.client.post(self.url, {"changes": json.dumps(rows)})

    def save(self, *rows):
        page = self.post(*rows)
        assert page.status_code == 302, page.context["faults"]
        return self.plan()

    def refused(self, *rows):
        before, version = self.plan(), self.version()
        page = self.post(*rows)
        assert (self.plan(), self.version()) == (before, version)
        assert [each["cells"] for each in page.context["posted"]] == [r["cells"] for r in rows]
        return page.context["faults"]

    def plan(self):
        return load_plan(Facility.objects.get(pk=self.facility.pk))

    def version(self):
        return Facility.objects.get(pk=self.facility.pk).version


def new(**cells):
    return {"key": None, "version": 0, "label": "", "cells": cells, "remove": False}


def signal(name, **cells):
    given = {"place": "Möb", "name": name, "track": "1", "km": "17+000", "direction": "Rising km"}
    return new(**given | cells)


def board(name, place="hil"):
    track = hillared()["tracks"][0]["name"]
    return new(type="ht", place=place, name=name, track=track, km="1+000", direction="stigande")


@pytest.fixture
def station(designer):
    return create_facility(designer, plan_of(motesby()))


@pytest.fixture
def signals(browser, station):
    return Grid(browser, station, "signal_points")


def test_rows_are_added_changed_and_removed_as_one_version(signals):
    signals.save(signal("801"), signal("802"))
    version = signals.version()
    plan = signals.save(
        signals.row("Möb 801", km="17+100", kind="dvärgsignal"),
        signals.row("Möb 802", remove=True),
        signal("803", direction="Fallande km", protection__approach="Kör 40"),
    )
    changed, added = plan.signal_points[-2:]
    assert (changed.label, str(changed.km), changed.kind) == ("Möb 801", "17+100", "dwarf")
    assert (added.label, added.direction) == ("Möb 803", "falling")
    assert added.protection.wagons_can_roll  # an empty cell takes the default
    assert signals.version() == version + 1
    entries = signals.facility.audit_trail.filter(version__gt=version).order_by("number")
    assert [each.action for each in entries] == ["changed", "removed", "created"]


def test_one_undo_takes_back_a_whole_save(browser, station, designer):
    tracks = Grid(browser, station, "tracks")
    before = tracks.save(new(name="8", line="Mötesbanan"))
    tracks.save(
        tracks.row("1", name="U"),
        tracks.row("2", name="N", to="21+400"),
        tracks.row("8", remove=True),
        new(name="9", line="Mötesbanan"),
    )
    station.refresh_from_db()
    rollback = undo(station)
    carry_out(designer, station, rollback.version, rollback)
    assert tracks.plan() == before


def test_every_fault_is_named_by_row_and_field_and_nothing_is_saved(signals):
    first = signals.plan().signal_points[0].label
    faults = signals.refused(
        signal("801"),
        signals.row(first, km="north"),
        signal("802", direction="up", protection__line_like="-1"),
    )
    assert faults[0].startswith(f"{first}, Km: ")
    assert sorted(faults[1:]) == [
        "New row 2, Direction: “up” is not one of: Rising km; Falling km.",
        "New row 2, The track beyond is line-like: “-1” is not one of: Yes; No.",
    ]
    assert signals.refused(signal("9", colour="red")) == ["New row 1: There is no column “colour”."]


def test_a_stale_row_is_refused_and_a_second_save_keeps_both_changes(signals):
    signals.save(signal("801"), signal("802"))
    mine, gone = signals.row("Möb 801", km="17+200"), signals.row("Möb 802", km="17+300")
    signals.save(signals.row("Möb 801", km="17+100", track="2"), signals.row("Möb 802", True))
    faults = signals.refused(mine, gone)
    assert "Möb 801, Km: Saved now: “17+100”." in faults
    assert faults[-1].startswith("Möb 802: Someone has removed this")
    assert signals.refused(mine | {"remove": True})
    [again] = signals.post(mine).context["posted"]
    saved = signals.save(again).signal_points[-1]
    assert (str(saved.km), saved.track) == ("17+200", "2")


def test_a_change_between_the_reading_and_the_lock_is_refused(signals, designer, monkeypatch):
    signals.save(signal("801"))
    changing, mine = editing.changing, signals.row("Möb 801", km="17+200")

    def overtaken(user, facility):
        tables()["signal_points"].objects.filter(pk=mine["key"]).update(version=99)
        return changing(user, facility)

    monkeypatch.setattr(editing, "changing", overtaken)
    assert "Someone has changed this" in signals.refused(mine)[0]


def test_names_stay_apart_and_renames_are_followed(browser, station):
    tracks = Grid(browser, station, "tracks")
    before = tracks.plan()
    assert "also called 2" in tracks.refused(tracks.row("1", name="2"))[0]
    swapped = tracks.refused(tracks.row("1", name="2"), tracks.row("2", name="1"))
    assert all("saved name of another row" in each for each in swapped)
    assert tracks.refused(tracks.row("2", True))[0].startswith("2: 2 cannot be removed while")
    plan = tracks.save(tracks.row("1", name="U"), tracks.row("2", name="N"))
    assert {(each.track, each.branch.track) for each in plan.points} == {("U", "N")}
    assert plan.tracks[0].speeds == before.tracks[0].speeds


def test_the_branch_follows_points_that_are_moved(browser, station):
    points = Grid(browser, station, "points")
    first, last = (each.label for each in points.plan().points)
    assert points.refused(points.row(last, km="20+000"))[0].startswith(f"{last}: Nothing would")
    loop = points.save(points.row(first, km="20+290"), points.row(last, km="21+510")).tracks[1]
    assert (str(loop.start), str(loop.end)) == ("20+290", "21+510")


def test_atc_groups_keep_their_code_tables_and_never_reuse_a_number(browser, facility):
    groups = Grid(browser, facility, "atc_groups")
    before = groups.plan().atc_groups
    last = max(each.serial for each in before if each.place == "Hil")
    plan = groups.save(groups.row("HS Hil 21", analysis="A1"), board("91"), board("92"))
    assert [(g.label, g.serial) for g in plan.atc_groups[-2:]] == [
        ("HT Hil 91", last + 1),
        ("HT Hil 92", last + 2),
    ]
    assert [(g.rows, g.balises) for g in plan.atc_groups[:-2]] == [
        (g.rows, g.balises) for g in before
    ]
    plan = groups.save(groups.row("HT Hil 92", True), board("92"))
    assert plan.atc_groups[-1].serial == last + 3


def test_a_save_takes_as_many_queries_for_many_rows_as_for_few(browser, facility):
    groups, counts = Grid(browser, facility, "atc_groups"), []
    for place, size in (("Abc", 2), ("Def", 12)):
        groups.save(*(board(str(n), place) for n in range(2 * size)))
        rows = [groups.row(f"HT {place} {n}", n % 2 == 0, name=f"{n}b") for n in range(2 * size)]
        with CaptureQueriesContext(connection) as queries:
            page = groups.post(*rows, *(board(f"{n}c", place) for n in range(size)))
        assert page.status_code == 302
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize("language", ["sv", "en"])
def test_every_list_takes_back_the_cells_that_it_shows(browser, designer, language):
    browser.cookies["django_language"] = language
    other = {"name": "All"} | {section: [item] for section, item in NEW.items()}
    for data in (hillared(), motesby(), {"format": hillared()["format"]} | other):
        facility = create_facility(designer, plan_of(data))
        for section in (name for name in tables() if data.get(name) and name != "dispensations"):
            grid = Grid(browser, facility, section)
            listed = browser.get(grid.url).context["listing"].rows
            shown = [grid.row(row.label) | {"cells": row.texts} for row in listed]
            version = grid.version()
            grid.save(*shown)
            assert grid.version() == version, section


def every_form(base=PartForm):
    return [form for each in base.__subclasses__() for form in (each, *every_form(each))]


def test_every_choice_is_read_in_both_languages(client):
    client.get("/login/")  # imports every form
    fields = [field for form in every_form() for field in form.base_fields.values()]
    tried = 0
    for field in fields:
        for key, label in choices_of(field).items():
            for printed_in in ("sv", "en"):
                with translation.override(printed_in):
                    text = str(label)
                for read_in in ("sv", "en"):
                    with translation.override(read_in):
                        assert posted_value(field, text) == posted_value(field, key)
                        tried += 1
    assert tried > 400


def test_a_number_may_carry_its_own_unit_and_no_other():
    class Form(PartForm):
        speed = WholeField(label="Speed (km/h)")
        fall = NumberField(label="Gradient (‰)")

    form = Form({"speed": "80 km/h", "fall": "−2,5 ‰"})
    assert form.is_valid()
    assert form.result() == {"speed": 80, "fall": -2.5}
    assert Form({"speed": "80 m", "fall": "2 %"}).errors.keys() == {"speed", "fall"}


@pytest.mark.parametrize(
    "text",
    ["", "{", "[1]", "[{}]", '{"a": 1}', "[" * 5000]
    + [json.dumps([new() | bad]) for bad in ({"key": "1"}, {"cells": []}, {"cells": {"km": 1}})],
    ids=lambda text: text[:30],
)
def test_what_is_no_table_is_refused(signals, text):
    page = signals.client.post(signals.url, {"changes": text})
    assert page.context["faults"] == ["The table could not be read. Load the page again."]


def test_a_row_of_another_facility_is_out_of_reach(signals, facility):
    theirs = Grid(signals.client, facility, "tracks")
    row = theirs.row(theirs.plan().tracks[0].label, name="Mine")
    ours = Grid(signals.client, signals.facility, "tracks")
    assert "removed" in ours.refused(row)[0]
    assert "Mine" not in [each.name for each in theirs.plan().tracks]


def test_findings_are_those_of_this_version_or_come_late(signals, monkeypatch):
    def found(**headers):
        row = signals.client.get(signals.url, headers=headers).context["listing"].rows[-1]
        return row.findings and any("Nowhere" in str(each.message) for each in row.findings)

    signals.save(signal("801", track="Nowhere"))
    assert found()
    monkeypatch.setattr(late_findings, "MOST_CHECKED_AT_ONCE", 0)
    signals.save(signals.row("Möb 801", track="1"))
    assert found() is None
    assert found(**{"Await-Check": "1"}) in ([], False)


def test_a_reader_gets_the_findings_but_no_cells(client, facility, member):
    client.force_login(member("reviewer"))
    groups = Grid(client, facility, "atc_groups")
    page = client.get(groups.url).text
    assert "Findings</th>" in page
    assert "data-column" not in page
    assert groups.post(board("9")).status_code == 403

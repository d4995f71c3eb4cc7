"""What is asked, the three answers, and what a return keeps."""

import re

import pytest
from django.db import connection

from apps.accounts.models import Membership, Role
from apps.review import deciding, drawings, points, ticking
from apps.review.frozen import Frozen
from apps.review.integrity import database_faults
from apps.review.remarks import remarks_of
from apps.review.ticking import Answer
from apps.simulation.enclosures import Simulating
from apps.simulation.storing import warnings_of
from telegrams.findings import Finding, Severity
from telegrams.messages import Refusal, verbatim
from telegrams.release.checklists import BAL, CHECKLISTS, Point
from tests.reviews import BOARD
from tests.simulation import TRAIN

WORD = f"{BOARD}.balises.0.telegram"
TELEGRAMS = ("Hil_004.bal", "2a")


def remark(life, revision, key, text="Z is 1 on the drawing"):
    ticking.answer(life.reviewer, revision, {key: Answer("remark", text)})
    return revision.comments.latest("pk")


def test_one_word_in_a_fixed_board_and_then_a_gradient_a_coder_and_a_cable(life):
    first = life.approve().revision
    assert " ".join(ticking.required(first)["Hil_002.leu"]) == "1a 1b 2a 2b 2c 2h 2i 2j"
    assert "constants" in ticking.required(first)["questions"]
    life.edit(WORD, "7,2,1")
    second = life.submit()
    assert len(ticking.unticked(second)) <= 12
    assert [key for key in ticking.unticked(second) if "." in key[0]] == [
        TELEGRAMS,
        ("Hil_004.bal", "rest"),
    ]
    life.approve(second)

    life.edit("coders.0.revision", "R4A")
    life.edit("atc_groups.1.balises.0.cable.length", 130)
    third = life.submit()
    asked = ticking.required(third)
    assert (asked["Hil_001.il"], asked["Hil_002.leu"]) == (["1c", "rest"], ["2a"])
    assert {"constants", "K161092", "K161136"} <= {*asked["questions"]}
    standings = [standing for _, standing in points.items_of(third, "Hil_001.il")[1]]
    assert [standings.count(each) for each in ("asked", "compared", "unchanged")] == [1, 3, 9]
    life.approve(third)

    life.edit("tracks.0.gradients.1.1", 6)
    fourth = life.submit()
    assert not fourth.file_changes.exists()
    assert ticking.required(fourth)["Hil_002.leu"] == ["2i", "2j"]
    assert fourth.checklists.get(name="Hil_002.leu").causes == ["E"]
    assert list(database_faults()) == []


def test_a_remark_stops_the_signing_until_someone_who_has_read_it_ticks(life, member, client):
    revision, other = life.submit(), member("reviewer", "other")
    life.tick(revision)
    made = remark(life, revision, TELEGRAMS, "<b>Z</b> is 1")
    assert remark(life, revision, TELEGRAMS, "<b>Z</b> is 1") == made
    ticking.set_ticks(other, revision, {TELEGRAMS: False})
    for act, cause in (
        (lambda: life.sign(revision, Role.REVIEWER), "not ticked yet: 1"),
        (lambda: life.tick(revision, other), "Z</b> is 1"),
        (lambda: ticking.answer(other, revision, {TELEGRAMS: Answer("not_applicable")}), "read"),
        (lambda: remark(life, revision, TELEGRAMS, " "), "must be filled in"),
        (lambda: ticking.answer(other, revision, {TELEGRAMS: Answer("yes")}), "not an answer"),
    ):
        with pytest.raises(Refusal, match=cause):
            act()
    warning = ("warnings", ticking.required(revision)["warnings"][0])
    with pytest.raises(Refusal, match="always applies"):
        ticking.answer(other, revision, {warning: Answer("not_applicable")})
    aside = ("questions", "K161155")
    settling = Answer("right", seen=frozenset([made.pk]))
    ticking.answer(other, revision, {TELEGRAMS: settling, aside: Answer("not_applicable")})
    ticking.set_ticks(life.reviewer, revision, {aside: True})
    life.sign(revision, Role.REVIEWER)

    client.force_login(life.approver)
    page = client.get(revision.get_absolute_url() + "decision/").text
    for shown in ("&lt;b&gt;Z&lt;/b&gt; is 1", "Settled by other", "Do the position IDs differ"):
        assert shown in page
    assert list(database_faults()) == []
    with connection.cursor() as cursor:
        cursor.execute("UPDATE review_tick SET answer = 'right'")
    assert "does not hold" in str(next(database_faults()))


def test_a_return_keeps_only_the_answers_on_what_is_unchanged(life, member):
    first, other = life.submit(), member("reviewer", "other")
    life.tick(first)
    ticking.answer(other, first, {("questions", "K161155"): Answer("not_applicable")})
    standing = remark(life, first, ("Hil_001.il", "1a"), "Not on the drawing")
    returned = deciding.send_back(life.reviewer, first, "See the remarks")
    life.edit(WORD, "7,2,1")
    second = life.submit()
    asked = {"plan", "neighbours", "K161022", "K161163", "K161190", "simulation"}
    asked.add(key := f"return-{returned.pk}")
    assert "See the remarks" in str(points.wording(second, ["questions"])["questions", key].detail)
    of_board = second.findings.filter(object="HT Hil 14+000", to_accept=True)
    assert set(ticking.unticked(second)) == {
        *(("warnings", row.key) for row in of_board),
        *(("questions", key) for key in asked),
        *(TELEGRAMS, ("Hil_001.il", "1a"), ("enclosures", "simulation")),
    }
    kept = second.ticks.get(point="K161155")
    assert (kept.user, kept.answer, kept.given_in) == (other, "not_applicable", 1)
    with pytest.raises(Refusal, match="Not on the drawing"):
        life.tick(second)
    settling = Answer("right", seen=frozenset([standing.pk]))
    ticking.answer(life.reviewer, second, {("Hil_001.il", "1a"): settling})
    life.tick(second)

    deciding.recall(life.designer, second)
    Membership.objects.create(user=other, facility=life.facility, role=Role.DESIGNER)
    life.edit("tracks.0.gradients.1.1", 6, other)
    third = life.submit()
    left = set(ticking.unticked(third))
    assert key not in ticking.required(third)["questions"], "it was answered in the second"
    assert {("Hil_002.leu", "2j"), ("questions", "K161155"), ("questions", "0624/11")} <= left
    assert {key for key in left if key[0] == "Hil_001.il"} == {
        ("Hil_001.il", key) for key in ("2c", "2d", "2e")
    }
    assert {("warnings", key) for key in ticking.required(third)["warnings"]} <= left
    assert third.ticks.get(subject="Hil_002.leu", point="1a").given_in == 1
    Membership.objects.create(user=life.reviewer, facility=life.facility, role=Role.APPROVER)
    life.review(third)
    assert life.approve(third)


def test_a_remark_whose_point_is_gone_becomes_a_question(life):
    life.approve()
    life.edit(WORD, "7,2,1")
    first = life.submit()
    made = remark(life, first, TELEGRAMS)
    deciding.recall(life.designer, first)
    life.edit(WORD, "7,2,2")
    life.edit("rbcs.0.phone", "004600000009")
    second, key = life.submit(), ("questions", f"remark-{made.pk}")
    assert key in ticking.unticked(second)
    with pytest.raises(Refusal, match="Z is 1 on the drawing"):
        life.tick(second)
    ticking.answer(life.reviewer, second, {key: Answer("right", seen=frozenset([made.pk]))})
    assert [each.open for each in remarks_of(second, ticking.required(second))] == [False]
    assert life.approve(second)


def test_answers_given_by_a_drawing_that_is_replaced_are_not_kept(life):
    def again(revision, *drawing):
        life.tick(revision)
        deciding.send_back(life.reviewer, revision, "The drawings")
        drawings.add(life.designer, life.facility, *drawing)
        following = life.submit()
        return following, ticking.unticked(following)

    second, left = again(life.submit(), "1234-001", "a.pdf", b"%PDF-1 first")
    assert (("questions", "K161163") in left, TELEGRAMS in left) == (True, False)
    third, left = again(second, "1234-001", "a.pdf", b"%PDF-1 second")
    assert TELEGRAMS in left
    assert TELEGRAMS in again(third, "1234-001, version B")[1]


def test_the_answer_on_a_files_name_is_not_kept_for_its_withdrawal(life):
    life.approve()
    life.edit(f"{BOARD}.name", "14+001")
    first = life.submit()
    life.tick(first)
    deciding.recall(life.designer, first)
    life.edit(BOARD, None)
    assert ("Hil_004.bal", "1a") in ticking.unticked(life.submit())


def test_no_remark_is_lost_between_revisions_that_are_open_at_once(life):
    def settle(revision, key, *seen):
        answer = Answer("right", seen=frozenset(each.pk for each in seen))
        ticking.answer(life.reviewer, revision, {key: answer})

    life.approve()
    life.edit(WORD, "7,2,1")
    older = life.submit()
    life.edit(WORD, "7,2,2")
    life.edit("rbcs.0.phone", "004600000009")
    newer, plan = life.submit(), ("questions", "plan")
    life.tick(older)
    life.tick(newer)

    made = remark(life, newer, plan, "Sheet 2 is not followed")
    assert ticking.unticked(older) == [plan]
    settle(older, plan, made, remark(life, older, plan, "Nor is sheet 3"))
    assert (ticking.unticked(older), ticking.unticked(newer)) == ([], [plan])
    with pytest.raises(Refusal, match="Sheet 2"):
        life.tick(newer)
    settle(newer, plan, made)

    stray = remark(life, older, TELEGRAMS)
    with pytest.raises(Refusal, match="Z is 1 on the drawing"):
        life.sign(newer, Role.REVIEWER)
    settle(older, TELEGRAMS, stray)
    life.sign(newer, Role.REVIEWER)
    remark(life, older, TELEGRAMS, "Y too")
    with pytest.raises(Refusal, match="Revision 2 has an open remark"):
        life.sign(newer, Role.APPROVER)


def test_a_remark_on_the_simulations_documents_outlives_the_routes(life):
    first = life.submit()
    made = remark(life, first, ("enclosures", "simulation"))
    deciding.recall(life.designer, first)
    life.edit("routes", None)
    assert ("questions", f"remark-{made.pk}") in ticking.unticked(life.submit())


def test_a_checklists_words_are_frozen_under_the_hash(life, monkeypatch):
    revision = life.submit()
    text = points.wording(revision, [TELEGRAMS[0]])[TELEGRAMS].text
    later = BAL.reworded([Point("2a", verbatim("Is any telegram wrong?"))])
    monkeypatch.setitem(CHECKLISTS, "bal", later)
    assert points.wording(revision, [TELEGRAMS[0]])[TELEGRAMS].text == text
    assert [item.key for item, _ in points.items_of(revision, TELEGRAMS[0])[1]] == ["1a", "2a"]
    assert str(text).encode() in Frozen.load(revision).changes_json()


def test_the_warnings_of_the_simulation_must_be_accepted(life, client):
    revision = life.submit()
    row = revision.findings.get(rule="BV/track-ahead-free")
    assert str(row.text).startswith("In the simulation of Into E2: Packet 90 comes 10.8 s before")
    client.force_login(life.reviewer)
    for page in ("warnings/", f"files/{revision.files.get(group='aTAF').name}/"):
        assert f"warnings {row.key}" in client.get(revision.get_absolute_url() + page).text
    life.tick(revision)
    ticking.set_ticks(life.reviewer, revision, {("warnings", row.key): False})
    with pytest.raises(Refusal, match="not ticked yet: 1"):
        life.sign(revision, Role.REVIEWER)


def test_a_run_that_finds_a_distance_shorter_than_its_curve_gives_one_warning(life):
    """750 m are coded. From 100 km/h the train needs 27.8² / (2 · 0.55) + 3 · 27.8 = 785 m."""
    life.edit("trains", [TRAIN | {"braking": 0.55, "delay": 3, "top_speed": 100}])
    life.edit("atc_groups.1.rows.2.telegrams.B", "9,4,2")
    revision = life.submit()
    runs = [run.result for run in revision.simulations.get().runs.all()]
    [found] = [each for each in warnings_of(runs) if "coded distance 750 m" in str(each.message)]
    [row] = [each for each in revision.findings.all() if str(each.text) == str(found.message)]
    assert (found.severity, "785 m long" in str(row.text)) == ("warning", True)
    assert ("warnings", row.key) in ticking.unticked(revision)


def test_a_warning_that_comes_after_the_submission_must_be_accepted_too(life, monkeypatch, client):
    revision = life.submit()
    life.tick(revision)
    late = Finding("BV/coder-fault", Severity.WARNING, "coders", "K1", "", verbatim("It is late."))
    monkeypatch.setattr(Simulating, "warnings", lambda self, revision: [late])
    [(subject, _)] = ticking.unticked(revision)
    client.force_login(life.reviewer)
    assert "It is late." in client.get(f"{revision.get_absolute_url()}{subject}/").text
    assert life.approve(revision)


def test_a_stale_page_does_not_accept_a_warning_that_has_joined_its_box(life, monkeypatch, client):
    def warn(count):
        text = verbatim("It is late.")
        late = [
            Finding("BV/x", Severity.WARNING, "coders", f"K{n}", "", text) for n in range(count)
        ]
        monkeypatch.setattr(Simulating, "warnings", lambda self, revision: late)

    def accept(box):
        client.post(url, {f"was:{box}": "open", f"answer:{box}": "right"})
        return len(ticking.unticked(revision))

    def shown():
        return re.search(r'name="was:(warnings like:\w+)" value="open"', client.get(url).text)[1]

    revision = life.submit()
    life.tick(revision)
    client.force_login(life.reviewer)
    url = f"{revision.get_absolute_url()}warnings/"
    warn(20)
    stale = shown()
    warn(21)
    assert (accept(stale), accept(shown())) == (21, 0)


def test_a_revision_from_before_the_agenda_can_be_answered_on_its_pages(life, monkeypatch, client):
    def store_as_in_0_1(frozen, store=Frozen.store):
        frozen.revision.agenda = None
        frozen.checklists.clear()
        store(frozen)

    life.approve()
    life.edit(WORD, "7,2,1")
    monkeypatch.setattr(Frozen, "store", store_as_in_0_1)
    revision = life.submit()
    assert " ".join(ticking.required(revision)["Hil_004.bal"]) == "1a 1b 1c 2a 2b 2c"
    client.force_login(life.reviewer)
    for part in ("files/Hil_004.bal/", "warnings/", "questions/"):
        url = revision.get_absolute_url() + part
        boxes = re.findall(r'name="was:([^"]+)"', client.get(url).text)
        client.post(
            url, {f"was:{b}": "open" for b in boxes} | {f"answer:{b}": "right" for b in boxes}
        )
    assert ticking.unticked(revision) == []
    life.sign(revision, Role.REVIEWER)

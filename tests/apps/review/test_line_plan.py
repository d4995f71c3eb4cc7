from django.urls import reverse

from tests.printouts import page_texts
from tests.reviews import BOARD


def test_a_revision_is_drawn_from_its_frozen_plan_against_its_base(life, client, member):
    life.approve()
    life.edit(f"{BOARD}.km", "14+100")
    revision = life.submit()
    life.edit(f"{BOARD}.km", "15+000")
    page, drawing = (
        reverse(name, args=[life.facility.pk, revision.number])
        for name in ("revision_line_plan", "revision_drawing")
    )
    client.force_login(life.reviewer)
    assert page in client.get(revision.get_absolute_url()).text
    assert drawing in client.get(page).text

    noted = client.get(drawing, {"move": "marked"}).json()  # the proof has a note on HS Hil 31
    old = client.get(drawing, {"move": "marked", "selected": noted["selected"]}).json()
    new = client.get(drawing, {"move": "marked", "selected": old["selected"]}).json()
    assert "Moved from here" in old["panel"]
    assert "Moved to here" in new["panel"]
    for panel in (old["panel"], new["panel"]):
        assert "<del>14+000</del>" in panel
        assert "<ins>14+100</ins>" in panel
    assert "km 15+000" not in new["svg"]
    assert "Hil_004.bal" in client.get(new["panel"].split('href="')[1].split('"')[0]).text

    sheet = page_texts(client.get(drawing, {"part": "pdf"}).getvalue())[0]
    assert all(text in sheet for text in (revision.note, "Awaits review", "UNREVIEWED DRAFT"))
    client.force_login(member(None))
    assert [client.get(each).status_code for each in (page, drawing)] == [404, 404]


def test_a_revision_shows_a_changed_layout(life, client):
    life.approve()
    life.edit("insulated_joints", [{"name": "S1", "track": "E", "km": "14+500"}])
    revision = life.submit()
    client.force_login(life.reviewer)
    drawing = reverse("revision_drawing", args=[life.facility.pk, revision.number])
    found = client.get(drawing, {"move": "find", "q": "S1"}).json()
    assert "S1, E, km 14+500" in found["svg"]
    assert "+ Added" in found["panel"]
    assert "Sends" not in found["panel"]
    listed = client.get(found["panel"].split('href="')[1].split('"')[0]).text
    assert all(text in listed for text in ("Insulated joints", "S1", "All new"))

from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.handsets.parts import parts_of, programmed
from telegrams.build import build
from telegrams.codefiles.reader import read_file
from tests.handsets import K1, balise, channel
from tests.plans import hillared, plan_of
from tests.reviews import BOARD


def page(browser, life, path="1/", **query):
    return browser.get(f"/facilities/{life.facility.pk}/commissioning/{path}", query, follow=True)


def rows(response):
    return [f"{each.name} {each.balise}".strip() for each in response.context["page"]]


def test_the_quick_count_agrees_with_the_full_reading():
    counted = {}
    for file in build(plan_of(hillared())).files:
        counted[file.name] = parts = parts_of(file.name, file.content)
        read = read_file(file.name, file.content).file
        assert parts == {part: len(programmed(read, part)) for part in parts}
    assert counted["Hil_001.il"] == {("balise", "A"): 1, ("balise", "B"): 1, ("coder", "1"): 7}
    assert counted["Hil_002.leu"] == {("coder", "1"): 8, ("coder", "2"): 8}
    assert counted["Hil_003.bal"] == {("balise", "A"): 1, ("balise", "B"): 1}


def test_the_board_opens_on_the_release_in_service(browser, life):
    assert "nothing to program yet" in page(browser, life, "").text
    life.commission()
    life.edit(BOARD, None)
    life.approve()
    shown = page(browser, life, "")
    assert (shown.context["release"].state, "HT Hil 14+000 A" in rows(shown)) == (
        "in_service",
        True,
    )
    coming = page(browser, life, "2/")
    assert ("--awaiting 2" in coming.text, "HT Hil 14+000 A" in rows(coming)) == (True, False)


def test_the_wrong_come_first_with_their_field_and_filters_narrow(browser, life, handset):
    life.commission()
    handset.report(balise(serial="<i>7"), channel(K1 | {"Vänta kör 40": "4,14,12"}))
    shown = page(browser, life)
    assert dict(shown.context["counts"]) == {"wrong": 1, "waiting": 10, "verified": 1}
    assert rows(shown)[0] == "K1"
    assert "Vänta kör 40 · <b>Z</b> reads <b>12</b>, expected 1" in shown.text
    assert "<i>7" not in shown.text
    assert rows(page(browser, life, status="verified")) == ["HT Hil 14+000 A"]
    assert rows(page(browser, life, q="<I>")) == ["HT Hil 14+000 A"]
    assert rows(page(browser, life, kind="coder", status="waiting")) == ["K2"]
    assert "No balise or coder matches" in page(browser, life, q="nothing").text


def test_the_history_keeps_every_read_back_and_names_what_is_unread(browser, life, handset):
    life.commission()
    handset.report(channel({"error1": "4,14,1"}), channel({"error1": "4,14,0"}))
    shown = page(browser, life, "1/history/", name="K1")
    assert [bool(mismatches) for _row, mismatches, _counts in shown.context["rows"]] == [
        False,
        True,
    ]
    [(_part, unread)] = shown.context["parts"]
    assert (len(unread), unread[-1]) == (6, "Vänta kör 80")
    life.edit("atc_groups.0.balises.1.telegram", "9,4,11")
    life.commission()
    assert page(browser, life, "2/history/", name="K1").text.count("does not count here") == 2
    assert page(browser, life, "2/history/", name="K9").status_code == 404


def test_a_stranger_sees_no_board_and_a_reader_does(client, life, member):
    life.commission()
    for role, status in ((None, 404), ("reader", 200)):
        client.force_login(member(role))
        for path in ("", "1/", "1/history/"):
            assert page(client, life, path, name="K1").status_code == status


def test_a_long_board_is_paged_in_as_many_queries(browser, life, handset, plan):
    def queries(path):
        page(browser, life, path)
        with CaptureQueriesContext(connection) as captured:
            page(browser, life, path)
        return len(captured)

    life.commission()
    few = queries("1/")
    board = plan["atc_groups"][3]
    more = [
        board | {"name": f"{n}", "km": f"{15 + n // 9}+{n % 9}50", "serial": 5 + n}
        for n in range(50)
    ]
    life.edit("atc_groups", plan["atc_groups"] + more)
    life.commission()
    handset.report(*(balise("7,2,3", f"Hil_{5 + n:03}.bal") for n in range(50)))
    assert queries("2/") == few
    assert [len(rows(page(browser, life, "2/", page=n))) for n in (1, 2)] == [100, 12]

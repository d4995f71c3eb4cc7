"""The server's part in keeping unsaved forms. The browser's is in tests/browser."""

from django.test import Client

from apps.facilities.rows import tables

ORIGIN = {"referer": "http://testserver/facilities/1/revisions/2/decision/?a=b"}
BACK = "/login/?next=/facilities/1/revisions/2/decision/%3Fa%3Db"


def test_the_receipt_tells_a_taken_form_from_a_refused_one(browser, facility):
    def receipt(name, sent="12"):
        address = facility.get_absolute_url() + "rooms/new/"
        cookie = browser.post(address, {"name": name, "form_receipt": sent}).cookies
        return cookie["balisverk_receipt"].value if "balisverk_receipt" in cookie else None

    assert [receipt("A"), receipt("A"), receipt("B", "x;y")] == ["12.taken", "12.answered", None]
    route = tables()["routes"].objects.filter(facility=facility).first()
    address = f"{facility.get_absolute_url()}routes/{route.pk}/aspects/"
    stale = browser.post(address, {"version": "0", "form_receipt": "13"})
    assert (stale.status_code, stale.cookies["balisverk_receipt"].value) == (302, "13.refused")


def test_a_form_sent_without_a_login_leads_back_to_its_page(db):
    address, form = "/facilities/1/revisions/2/return/", {"form_receipt": "1"}
    for client in (Client(), Client(enforce_csrf_checks=True)):
        assert client.post(address, form, headers=ORIGIN)["Location"] == BACK
    for referer in ("http://example.org/x/", "http://testserver//example.org/"):
        response = Client().post(address, form, headers={"referer": referer})
        assert response["Location"] == f"/login/?next={address}"
    assert Client().get(address, headers={"hx-request": "true"}).status_code == 401


def test_an_outdated_token_is_refused_with_a_way_back(designer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(designer)
    response = client.post("/facilities/new/", {"form_receipt": "1"}, headers=ORIGIN)
    assert response.status_code == 403
    assert 'href="/facilities/1/revisions/2/decision/?a=b"' in response.text


def test_the_cookie_follows_who_is_logged_in(browser, member):
    def mark():
        return browser.cookies["balisverk_user"].value

    page = browser.get("/").text
    first = mark()
    assert f'data-user="{first}"' in page
    assert browser.get("/login-state/").status_code == 204
    assert browser.post("/logout/").cookies["balisverk_user"].value == "nobody"
    assert browser.get("/login-state/").status_code == 401
    browser.force_login(member("reader"))
    browser.get("/")
    assert mark() not in (first, "nobody")

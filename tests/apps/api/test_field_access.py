"""Someone who is only field staff gets nothing unapproved. test_access.py has every page."""

from django.test import Client
from django.urls import reverse

from tests.api import Caller, furnish, own_operations
from tests.apps.site.test_access import pages as site_pages

ROOT = "/api/v1/facilities/{facility_id}/"
CLOSED = (
    *("draft-", "atc-groups/", "etcs-groups/", "plan/", "findings/", "audit-trail/", "changes/"),
    *("simulations/", "revisions/{number}/", "check-report/"),
)
UNAPPROVED = (b"7,0,8", b"7, 0, 8")


def test_field_staff_read_what_is_approved_and_no_draft_telegram(life, member):
    parameters, user = furnish(life), member("field")
    field, reader = Caller(user), Caller(member("reader"))
    paths = [path for method, path in own_operations() if method == "get" and ROOT in path]
    told = 0
    for path in paths:
        url = path.format(**parameters(path))
        response = field.get(url)
        if any(part in path for part in CLOSED):
            assert response.status_code == 403, path
            assert "approved" in response.json()["message"]
            told += any(words in reader.get(url).getvalue() for words in UNAPPROVED)
        else:
            assert not any(words in response.getvalue() for words in UNAPPROVED), path
    assert told >= 3
    root = ROOT.format(facility_id=life.facility.pk)
    for path in ("", "tracks/", "releases/1/archive/", "revisions/1/files/Hil_004.bal/"):
        assert field.get(root + path).status_code == 200, path

    browser, pages = Client(), root.removeprefix("/api/v1")
    browser.force_login(user)
    assert browser.get(pages + "revisions/1/files/Hil_004.bal/").status_code == 200
    for name, arguments in site_pages():
        if set(arguments) == {"facility_id", "number"}:
            page = browser.get(reverse(name, args=[life.facility.pk, 1]))
            assert not any(words in page.getvalue() for words in UNAPPROVED), name
    refused = browser.get(pages + "revisions/2/files/Hil_004.bal/")
    assert (refused.status_code, "only what has been approved" in refused.text) == (403, True)
    assert "/atc-groups/" not in browser.get(pages, follow=True).text

    user.creates_facilities = True
    user.save()
    assert field.post(root + "copy/", {"name": "Mine"}).status_code == 403
    assert browser.get(pages + "copy/").status_code == 403

    user.memberships.create(facility=life.facility, role="reader")
    assert field.get(root + "plan/").status_code == 200

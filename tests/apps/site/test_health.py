import logging

import pytest
from django.db import OperationalError
from django.urls import reverse

from apps.accounts.models import Role
from apps.api.tokens import create_token
from apps.site import health, logs
from apps.waiting import Busy
from tests.reviews import Life


@pytest.mark.parametrize(("wanted", "disk"), [(0, "ok"), (2**62, "low")])
def test_health_needs_no_login_and_tells_only_fixed_words(db, client, monkeypatch, wanted, disk):
    monkeypatch.setattr(health, "LITTLE_ROOM", wanted)
    response = client.get("/health/")
    parts = {"database": "ok", "broker": "embedded", "disk": disk, "keys": "ok"}
    parts |= {"workers": "embedded", "queue": "ok"}
    assert (response.status_code, response.json()) == (200, {"status": "ok", **parts})
    assert "no-store" in response["Cache-Control"]


def test_health_fails_without_the_data_folder(db, client, settings, tmp_path):
    settings.DATA = tmp_path / "gone"
    response = client.get("/health/")
    assert response.status_code == 503
    assert (response.json()["disk"], response.json()["keys"]) == ("unwritable", "missing")
    assert "gone" not in response.text


@pytest.mark.parametrize(
    ("error", "status", "text"),
    [
        (OperationalError("host=private"), 503, "The database does not answer"),
        (OSError(28, "private"), 507, "disk is full"),
        (OSError(13, "private"), 500, "Something went wrong"),
    ],
)
def test_a_failed_page_names_an_outage_and_nothing_else(browser, monkeypatch, error, status, text):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("apps.facilities.views.facilities.render", fail)
    browser.raise_request_exception = False
    response = browser.get("/")
    assert response.status_code == status
    assert text in response.text
    assert "private" not in response.text


def test_the_log_tells_what_happened_but_no_secret(
    client, facility, designer, member, run_jobs, caplog, monkeypatch
):
    caplog.set_level(logging.INFO, "apps")
    monkeypatch.setattr(logs, "SLOW_SECONDS", 0)
    for name, password in [("designer", "hunter2"), ("hunter2", "x"), ("designer", "secret")]:
        client.post("/login/?typed=hunter2", {"username": name, "password": password})
    token = create_token(designer, "Test", 1)
    client.get("/api/v1/account/", headers={"Authorization": f"Bearer {token}x"})
    life = Life(facility, designer, member(Role.REVIEWER), member(Role.APPROVER), run_jobs)
    revision = life.review()
    for line in [
        "Refused the password of designer from 127.0.0.1",
        "Refused the password of an unknown account",
        "designer logged in",
        "Slow request: POST '/login/' gave 302",
        "Unauthorized: /api/v1/account/",
        f"Job submit {revision.job_id} began in facility {facility.pk} for designer",
        f"revision 1: reviewed by a reviewer, hash {revision.digest}",
    ]:
        assert line in caplog.text
    assert not [each for each in ("hunter2", "secret", token) if each in caplog.text]


def test_a_busy_facility_keeps_the_form_but_no_password(browser, facility, monkeypatch):
    def busy(*_, **__):
        raise Busy

    address, typed = reverse("rooms:new", args=[facility.pk]), 'A "room" <b>'
    browser.raise_request_exception = False
    with monkeypatch.context() as patch:
        patch.setattr("apps.facilities.models.wait_for", busy)
        response = browser.post(address, {"name": typed, "password": "hunter2"})
    assert (response.status_code, response["Retry-After"]) == (503, "10")
    assert "hunter2" not in response.text
    assert 'name="name" value="A &quot;room&quot; &lt;b&gt;"' in response.text

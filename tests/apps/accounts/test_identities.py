import socket

import pytest
from django.test import Client

from apps.accounts import identities
from apps.accounts.models import User
from apps.accounts.provider import ProviderAnswer, Trip
from telegrams.messages import Refusal


def answer(subject):
    return ProviderAnswer(Trip("login", "/"), {"sub": subject}, {})


def test_without_a_provider_its_pages_do_not_exist(browser):
    assert "single sign-on" not in Client().get("/login/").text
    assert Client().post("/login/provider/").status_code == 404
    assert browser.get("/login/provider/return/").status_code == 404
    assert browser.get("/account/provider/").status_code == 404


def test_an_administrator_connects_an_account(client, administrator, designer, issuer, settings):
    page, own = f"/administration/users/{designer.pk}/", Client()
    own.force_login(designer)
    with pytest.raises(Refusal, match="subject: 7"):
        identities.account_for(answer("7"))
    client.post(page, {"is_active": "on", "new_subject": "7"})
    assert identities.account_for(answer("7")) == designer
    assert own.get("/").url.startswith("/login/")
    assert own.post("/login/", {"username": "designer", "password": "secret"}).status_code == 200

    form = {"username": "another", "new_subject": "7"}
    assert "designer has that subject" in client.post("/administration/users/new/", form).text
    with pytest.raises(Refusal, match="Another account"):
        identities.connect(administrator, administrator, "7")

    client.post(page, {"new_subject": "", "initial-new_subject": ""})  # a stale page
    with pytest.raises(Refusal, match="closed"):
        identities.account_for(answer("7"))
    settings.OIDC_ISSUER += "-another"
    with pytest.raises(Refusal, match="No account"):
        identities.account_for(answer("7"))


def test_only_administrators_keep_their_passwords(browser, issuer, settings):
    User.objects.create_user("administrator", password="secret", is_superuser=True)
    settings.OIDC_ONLY = True
    assert browser.get("/").url.startswith("/login/")
    for name, status in [("designer", 200), ("administrator", 302)]:
        form = {"username": name, "password": "secret"}
        assert browser.post("/login/", form).status_code == status


def test_a_provider_that_is_down_is_said_so(client, db, settings, caplog):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings.OIDC_ISSUER = f"http://127.0.0.1:{closed.getsockname()[1]}"
        page = client.post("/login/provider/", {"next": "/tokens/"}, follow=True)
    assert "cannot be reached" in page.text
    assert page.context["next"] == "/tokens/"
    assert "ConnectionError" in caplog.text


def test_a_return_that_nobody_asked_for_is_refused(client, db, issuer):
    page = client.get("/login/provider/return/?code=a&state=b", follow=True)
    assert "too old" in page.text

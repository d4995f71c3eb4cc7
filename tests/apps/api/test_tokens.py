import re
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import User
from apps.api.models import Token

ACCOUNT = "/api/v1/account/"


def refusal(api):
    response = api.get(ACCOUNT)
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")
    return response.json()["message"]


def test_a_token_is_shown_once_and_stored_hashed(browser, api, caplog):
    created = browser.post(reverse("tokens"), {"name": "<b>Nightly", "days": 30})
    [api.secret] = re.findall(r"bvu_[\w-]{43}", created.text)
    assert "no-store" in created["Cache-Control"]
    assert api.read(ACCOUNT)["username"] == "designer"
    later = browser.get(reverse("tokens")).text
    assert "&lt;b&gt;Nightly" in later
    kept = later + str(list(Token.objects.values())) + str(dict(browser.session)) + caplog.text
    assert api.secret[8:] not in kept
    token = Token.objects.get(name="<b>Nightly")
    assert round((token.expires - token.created) / timedelta(days=1)) == 30
    assert token.last_used


@pytest.mark.parametrize("days", [0, 366, ""])
def test_every_token_expires_within_a_year(browser, days):
    assert browser.post(reverse("tokens"), {"name": "Long", "days": days}).context["form"].errors
    assert not Token.objects.exists()


def test_an_expired_token_is_refused(api):
    Token.objects.update(expires=timezone.now())
    assert refusal(api) == "The token has expired."


def test_the_tokens_of_a_closed_account_are_refused(api):
    User.objects.update(is_active=False)
    assert refusal(api) == "The token's account is closed."


def test_neither_the_stored_hash_nor_a_cookie_opens_the_api(api, browser):
    api.secret = Token.objects.get().digest
    assert refusal(api) == "The token is unknown."
    assert browser.get(ACCOUNT).status_code == 401


def test_a_token_opens_no_page(api, client):
    response = client.get(reverse("tokens"), headers={"authorization": f"Bearer {api.secret}"})
    assert response.url.startswith("/login/")


@pytest.mark.parametrize("who", ["designer", "administrator"])
def test_its_user_or_an_administrator_revokes_a_token(api, client, member, who):
    User.objects.create_superuser("administrator")
    revoke = reverse("token_revoke", args=[Token.objects.get().pk])
    client.force_login(member("reader"))
    assert client.post(revoke).status_code == 404
    assert client.get(reverse("all_tokens")).status_code == 403
    assert revoke not in client.get(reverse("tokens")).text
    assert api.get(ACCOUNT).status_code == 200
    client.force_login(User.objects.get(username=who))
    assert revoke in client.get(reverse("tokens" if who == "designer" else "all_tokens")).text
    client.post(revoke)
    assert refusal(api) == "The token has been revoked."

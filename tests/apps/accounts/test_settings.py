import runpy
import time
from types import SimpleNamespace

import pytest
from django.urls import reverse

from apps.accounts import logins
from apps.environment import BadVariable

MAIL = {"MAIL_FROM": "Balisverk <b@example.org>", "URL": "https://b.example.org/"}


@pytest.fixture
def load(monkeypatch):
    def load(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"BALISVERK_{name}", value)
        return runpy.run_path("apps/accounts/settings.py")

    return load


@pytest.mark.parametrize(
    ("variables", "named"),
    [
        ({"OIDC_ISSUER": "http://id.example.org"}, "OIDC_ISSUER must begin with https"),
        ({"OIDC_ISSUER": "https://id.example.org"}, "OIDC_CLIENT_ID must be set"),
        ({"OIDC_ONLY": "yes"}, "OIDC_ISSUER must be set"),
        ({"SECOND_FACTOR": "sign"}, "SECOND_FACTOR must be one of"),
        ({"PASSWORD_LENGTH": "4"}, "PASSWORD_LENGTH must be a whole number from 8"),
        ({"SMTP_URL": "smtp://mail.example.org"}, "MAIL_FROM must be set"),
        (MAIL | {"SMTP_URL": "smtp://a:b@mail.example.org"}, "SMTP_URL must begin with"),
    ],
)
def test_settings_that_cannot_work_are_refused(load, variables, named):
    with pytest.raises(BadVariable, match=f"BALISVERK_{named}"):
        load(**variables)


def test_the_mail_servers_url(load):
    found = load(**MAIL, SMTP_URL="smtp+starttls://me:p%40ss@mail.example.org")
    names = ("EMAIL_PORT", "EMAIL_HOST_PASSWORD", "EMAIL_USE_TLS", "SITE_URL")
    assert [found[name] for name in names] == [587, "p@ss", True, "https://b.example.org"]


def test_password_rules(load, settings, browser):
    found = load(PASSWORD_LENGTH="14", PASSWORD_KINDS="3")
    for name in ("AUTH_PASSWORD_VALIDATORS", "PASSWORD_KINDS"):
        setattr(settings, name, found[name])

    def change(new):
        form = {"old_password": "secret", "new_password1": new, "new_password2": new}
        return browser.post("/password/", form).status_code == 302

    assert not change("Räls och 1435")
    assert not change("räls och sliprar")
    assert change("Räls och sliprar")


def test_a_login_ends_when_it_is_idle_or_old(load, settings, client, designer, monkeypatch):
    found, began = load(SESSION_MINUTES="60", IDLE_MINUTES="20"), time.time()
    for name in ("SESSION_COOKIE_AGE", "SESSION_IDLE_SECONDS"):
        setattr(settings, name, found[name])

    def open_at(minute, **headers):
        monkeypatch.setattr(logins, "time", SimpleNamespace(time=lambda: began + 60 * minute))
        return client.get("/tokens/", headers=headers).status_code == 200

    client.force_login(designer)
    assert [open_at(minute) for minute in (19, 38, 57, 62)] == [True, True, True, False]
    client.force_login(designer)
    assert open_at(75, hx_request="true")
    assert client.get(reverse("login_state")).status_code == 204
    assert not open_at(83)

import base64
import re

import pytest
from django.core.management import call_command
from django.test import Client

from apps.accounts import second_factor
from apps.accounts.models import User
from tests.one_time_codes import code_of, give_second_factor


@pytest.fixture(autouse=True)
def no_wait_after_a_wrong_code(settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = settings.OTP_STATIC_THROTTLE_FACTOR = 0


def halfway():
    client, form = Client(), {"username": "designer", "password": "secret", "next": "/tokens/"}
    assert client.post("/login/", form).url == "/login/code/"
    assert client.get("/tokens/").url.startswith("/login/")
    return client


def admitted(code, client=None):
    response = (client or halfway()).post("/login/code/", {"code": code})
    return response.get("Location") == "/tokens/"


def test_the_tests_authenticator_gives_the_codes_of_rfc_6238():
    secret = base64.b32encode(b"12345678901234567890")
    assert [code_of(secret, at=at) for at in (59, 1111111109)] == ["287082", "081804"]


def test_setting_up_takes_the_password_and_a_right_code(browser, designer):
    page, app = "/account/second-factor/", "/account/second-factor/app/"
    assert "password is wrong" in browser.post(page, {"password": "wrong"}).text
    assert browser.get(app).url == "/account/"
    shown = browser.post(page, {"password": "secret"}, follow=True).text
    secret = re.search(r'id="secret">(\w+)', shown)[1]
    assert "code is wrong" in browser.post(app, {"code": code_of(secret, 5)}).text
    assert not second_factor.is_set_up(designer)
    assert browser.post(app, {"code": code_of(secret)}).text.count("<li>") == 10
    assert browser.get(app).url == "/account/"
    assert "code is wrong" in browser.post(page, {"code": "wrong!"}).text
    assert second_factor.is_set_up(designer)
    browser.post(page, {"code": code_of(secret, 1)})
    assert not second_factor.is_set_up(designer)


def test_each_code_admits_once(designer):
    secret, recovery = give_second_factor(designer)
    for wrong in ("", "åäö", "\0", code_of(secret, 5), "abcdefgh"):
        assert not admitted(wrong)
    for code in (code_of(secret, 1), recovery[0].upper()):
        assert admitted(code)
        assert not admitted(code)


def test_a_wrong_code_makes_the_next_wait(designer, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 1000
    secret, _ = give_second_factor(designer)
    assert not admitted(code_of(secret, 5))
    assert "Too many" in halfway().post("/login/code/", {"code": code_of(secret, 1)}).text


@pytest.mark.parametrize("change", [{"password": "another"}, {"is_active": False}])
def test_a_login_that_is_halfway_ends_with_the_account_or_password(designer, change):
    _, recovery = give_second_factor(designer)
    client = halfway()
    User.objects.update(**change)
    assert not admitted(recovery[0], client)
    assert not admitted(recovery[0], Client())


def test_a_lost_phone(client, administrator, designer):
    for each in (administrator, designer):
        give_second_factor(each)
        form = {"is_active": "on", "remove_second_factor": "on"}
        client.post(f"/administration/users/{each.pk}/", form)
    assert [second_factor.is_set_up(each) for each in (administrator, designer)] == [True, False]
    call_command("reset_sign_in", "administrator")
    assert not second_factor.is_set_up(administrator)


def test_where_everyone_needs_one_nothing_else_opens(browser, designer, settings):
    settings.SECOND_FACTOR = "everyone"
    assert browser.get("/tokens/").url == "/account/second-factor/"
    assert browser.get("/account/second-factor/").status_code == 200
    give_second_factor(designer)
    assert browser.get("/tokens/").status_code == 200

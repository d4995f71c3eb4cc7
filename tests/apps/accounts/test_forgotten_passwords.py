import re
import threading

import pytest
from django.test import Client

from apps.accounts import identities
from apps.accounts.models import User
from apps.facilities.audit import installation_trail
from tests.mailbox import Mailbox
from tests.one_time_codes import give_second_factor

NEW = "rails and sleepers"


@pytest.fixture
def mailbox(settings, transactional_db):
    with Mailbox().use(settings).open() as mailbox:
        yield mailbox


def ask(name):
    """Gives what the page then says, once the letters are sent."""
    before = set(threading.enumerate())
    page = Client().post("/password/forgotten/", {"name": name}, follow=True)
    for thread in set(threading.enumerate()) - before:
        if "_send_link" in thread.name:
            thread.join()
    return [str(each) for each in page.context["messages"]]


def account(name, **more):
    return User.objects.create_user(name, f"{name}@example.org", "secret", **more)


def test_without_a_mail_server_it_is_not_offered(client, db):
    assert "Forgotten" not in client.get("/login/").text
    assert client.get("/password/forgotten/").status_code == 404


def test_a_link_replaces_the_password_once_and_is_no_way_round_the_code(mailbox, client):
    give_second_factor(account("designer", language="sv"))
    assert ask("DESIGNER@example.org") == ask("designer") == ask("nobody")
    [letter] = mailbox.taken()
    assert letter["Subject"] == "Välj ett nytt lösenord till Balisverk"
    link = re.search(r"https://balisverk\.example\.org(\S+)", letter.get_content())[1]
    assert "too old" in client.get(link + "0", follow=True).text
    page, form = client.get(link).url, {"new_password1": NEW, "new_password2": NEW}
    assert client.post(page, form, headers={"referer": page}).url == "/login/"
    assert "too old" in client.get(link, follow=True).text
    assert client.post("/login/", {"username": "designer", "password": NEW}).url == "/login/code/"
    told = installation_trail().filter(section="passwords").values_list("after", flat=True)
    assert [each["password"] for each in told] == ["requested", "reset"]


def test_a_closed_account_and_one_with_single_sign_on_get_no_link(mailbox, issuer):
    account("closed", is_active=False)
    identities.connect(user := account("connected"), user, "7")
    assert ask("closed") == ask("connected")
    assert mailbox.taken() == []


def test_a_refusing_mail_server_is_only_logged(mailbox, caplog):
    mailbox.refused.add(account("designer").email)
    assert ask("designer") == ask("nobody")
    assert "Could not send designer a link" in caplog.text

import pytest
from django.db.models import F

from apps.accounts.models import User
from apps.facilities.models import Facility
from apps.notices.models import Notice
from apps.notices.sending import RETRY, send_notices
from apps.review import deciding
from tests.apps.review.conftest import life, own_witness  # noqa: F401
from tests.mailbox import Mailbox


@pytest.fixture
def mailbox(settings, life, member):  # noqa: F811
    member("reader")
    member(None)
    for user in User.objects.all():
        user.email = f"{user.username.split()[-1]}@example.org"
        user.language = "sv" if user == life.designer else ""
        user.save()
    return Mailbox().use(settings)


def sent(mailbox):
    send_notices()
    return [(each["To"].partition("@")[0], each["Subject"].strip()) for each in mailbox.taken()]


def test_each_step_writes_once_to_those_whose_turn_it_is(life, mailbox):  # noqa: F811
    name = life.facility.name
    first, second = f"{name}, Ä2710 (revision 1)", f"{name}, Ä2711 (revision 2)"
    with mailbox.open():
        revision = life.submit()
        assert sent(mailbox) == [("reviewer", f"{first} waits for your review")]
        assert sent(mailbox) == []
        deciding.send_back(life.reviewer, revision, "Why?")
        assert sent(mailbox) == [("designer", f"{first} har återsänts med anmärkningar")]
        revision = life.review()
        assert sent(mailbox) == [("approver", f"{second} waits for your approval")]
        life.approve(revision)
        send_notices()
    [letter] = mailbox.taken()
    assert letter["Subject"].strip() == f"{second} waits to be put in service"
    link = f"https://balisverk.example.org/facilities/{life.facility.pk}/releases/2/"
    assert link in letter.get_content().split()


def test_what_could_not_be_sent_is_sent_later(life, mailbox, member, browser, caplog):  # noqa: F811
    for name in ("second", "silent", "closed"):
        User.objects.filter(pk=member("reviewer", name).pk).update(
            email=f"{name}@example.org", is_active=name != "closed"
        )
    browser.force_login(User.objects.get(username="silent"))
    browser.post("/account/", {})
    life.submit()
    Facility.objects.update(name="Two\r\nBcc: stranger@example.org")
    assert sent(mailbox) == []
    assert "Could not send a notice" in caplog.text
    with mailbox.open():
        mailbox.refused = {"reviewer@example.org"}
        Notice.objects.update(tried=F("tried") - RETRY)
        subject = "Two Bcc: stranger@example.org, Ä2710 (revision 1) waits for your review"
        assert sent(mailbox) == [("second", subject)]
        mailbox.refused = set()
        assert sent(mailbox) == []
        Notice.objects.update(tried=F("tried") - RETRY)
        assert sent(mailbox) == [("reviewer", subject)]


def test_letters_follow_the_language_of_the_first_login_and_then_the_choice(client, designer):
    form = {"username": "designer", "password": "secret"}
    for language in ("sv", "en"):
        client.post("/login/", form, headers={"accept-language": language})
    assert User.objects.get().language == "sv"
    client.post("/language/", {"language": "en"})
    assert User.objects.get().language == "en"

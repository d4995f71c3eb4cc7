"""One server with single sign-on, a second factor for signing, and e-mail, all of them real."""

import json
import re
import time

import pytest
from playwright.sync_api import expect

from tests.mailbox import Mailbox
from tests.one_time_codes import code_of
from tests.provider import PASSWORD, provider
from tests.remote import Team, seed, shell, verified
from tests.servers import Installation

SITE = "https://balisverk.example.org"
DECISION = "/facilities/1/revisions/1/decision/"
PREPARE = """
import json
from apps.accounts import history
from apps.accounts.models import User
from tests.one_time_codes import give_second_factor
for name in ("designer", "approver"):
    with history.changing(history.COMMAND_LINE, User.objects.get(username=name)) as account:
        account.email = f"{name}@example.org"
print(json.dumps(give_second_factor(User.objects.get(username="reviewer"))[1]))
"""


@pytest.fixture
def site(tmp_path):
    with provider(tmp_path) as sign_on, Mailbox().open() as mailbox:
        variables = sign_on.variables | {
            "BALISVERK_OIDC_NEW_ACCOUNTS": "yes",
            "BALISVERK_SECOND_FACTOR": "signing",
            "BALISVERK_SMTP_URL": f"smtp://127.0.0.1:{mailbox.port}",
            "BALISVERK_MAIL_FROM": "balisverk@example.org",
            "BALISVERK_URL": SITE,
        }
        with Installation(tmp_path / "site", **variables) as site:
            site.serve()
            sign_on.admit(site.url)
            site.provider, site.mailbox, site.team = sign_on, mailbox, Team(site, seed(site))
            site.passwords["approver"] = "secret"
            yield site


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def authenticate(page, name):
    expect(page).to_have_title("Provider")
    page.fill("[name=username]", name)
    page.fill("[name=password]", PASSWORD)
    click(page, "Log in at the provider")


def sign_on(page, name):
    page.context.clear_cookies()
    page.goto("/inbox/")
    click(page, "Logga in med gemensam inloggning")
    authenticate(page, name)


def says(page, text):
    expect(page.locator("main")).to_contain_text(text)


def review_by_rest(site):
    team, [code, *_] = site.team, json.loads(shell(site, PREPARE))
    team.done(team.submit())
    ticks = [
        {"subject": each["subject"], "point": each["point"], "ticked": True}
        for each in team.rows("revisions/1/points/")
    ]
    team.do("POST", "revisions/1/points/", {"ticks": ticks}, "reviewer")
    body = {"signing_hash": team.do("GET", "revisions/1/")["signing_hash"], "password": "secret"}
    more = {"company": "Review AB", "code": code}
    team.do("POST", "revisions/1/review/", body | more, "reviewer")
    return body


def connect_and_add_a_second_factor(page, look):
    """Gives the recovery codes."""
    page.goto("/account/")
    look("account")
    page.get_by_role("link", name="Koppla gemensam inloggning").click()
    page.get_by_label("Ditt lösenord").fill("secret")
    click(page, "Fortsätt")
    authenticate(page, "approver")
    says(page, "Från och med nu")
    page.get_by_role("link", name="Lägg till en andra faktor").click()
    click(page, "Fortsätt")
    authenticate(page, "approver")
    page.get_by_label("Engångskod").fill(code_of(page.locator("#secret").inner_text()))
    look("authenticator")
    click(page, "Slå på")
    expect(page.locator("#recovery-codes li")).to_have_count(10)
    return page.locator("#recovery-codes li").all_inner_texts()


def replace_a_forgotten_password(page, mailbox):
    page.context.clear_cookies()
    page.goto("/login/")
    page.get_by_role("link", name="Glömt lösenord").click()
    page.get_by_label("Användarnamn eller e-postadress").fill("designer")
    click(page, "Skicka en länk")
    while (letter := mailbox.next())["To"] != "designer@example.org":
        pass
    link = re.search(rf"{SITE}(\S+)", letter.get_content())[1]
    page.goto(link)
    for name in ("new_password1", "new_password2"):
        page.fill(f"[name={name}]", "rails and sleepers")
    click(page, "Spara")
    page.fill("[name=username]", "designer")
    page.fill("[name=password]", "rails and sleepers")
    click(page, "Logga in")
    says(page, "Hillared")
    return link.partition("token=")[2]


def test_an_approver_signs_only_after_a_code_and_a_fresh_sign_on(site, visit, shot, tmp_path):
    def look(name):
        for width in (390, 1366):
            page.set_viewport_size({"width": width, "height": 768})
            shot(page, f"sign-on-{name}-{width}")

    def sign():
        page.goto(DECISION)
        page.get_by_label("Engångskod").fill(codes.pop())
        page.locator("form[action$='approve/'] button").click()

    def state():
        return site.team.do("GET", "revisions/1/")["state"]

    page = visit(site, "approver", "sv-SE")
    body = review_by_rest(site)
    letter = site.mailbox.next()
    assert letter["To"] == "approver@example.org"
    assert letter["Subject"].endswith("väntar på ditt fastställande")

    # The same name and e-mail address, and the same name in another case, open nothing.
    cookies = page.context.cookies()
    for name in ("approver", "Reviewer"):
        sign_on(page, name)
        says(page, "Inget konto är kopplat")
    look("login")
    sign_on(page, "newcomer")
    expect(page.locator("header")).to_contain_text("Åsa")
    assert page.goto(DECISION).status == 404
    page.context.clear_cookies()
    page.context.add_cookies(cookies)

    codes = connect_and_add_a_second_factor(page, look)
    refused = site.team.ask("POST", "revisions/1/approve/", body | {"code": codes[0]}, "approver")
    assert (refused.status, refused.json()["code"]) == (403, "cannot_sign_here")

    site.provider.careless.touch()
    time.sleep(3)  # for the last authentication to be older than the rounding
    sign()
    says(page, "visade inte att du legitimerade dig nyss")
    look("decision")
    site.provider.careless.unlink()
    sign()
    authenticate(page, "newcomer")
    says(page, "Någon annan legitimerade sig")
    assert state() == "reviewed"

    sign()
    with page.expect_request("**/login/provider/return/?*") as returned:
        authenticate(page, "approver")
    page.wait_for_url("**/releases/1/")
    assert state() == "approved"
    page.goto(returned.value.url)
    says(page, "Den inloggningen är för gammal")
    assert site.mailbox.next()["Subject"].endswith("väntar på att tas i drift")

    sign_on(page, "approver")
    page.get_by_label("Engångskod").fill(codes.pop())
    look("code")
    click(page, "Logga in")
    page.wait_for_url("**/inbox/")

    token = replace_a_forgotten_password(page, site.mailbox)
    assert not [secret for secret in (token, "client-secret", codes[0]) if secret in site.log()]

    page = visit(site, "administrator", "sv-SE")
    page.goto("/administration/users/")
    look("users")
    page.get_by_role("link", name="Installationens ändringslogg").click()
    says(page, "Bytt via länken")
    look("trail")

    # `restore` verifies, so the second factors and subjects came with the backup.
    verified(site)
    assert site.run("backup", tmp_path / "backup.zip").returncode == 0
    restored = Installation(tmp_path / "restored").run("restore", tmp_path / "backup.zip")
    assert restored.returncode == 0, restored.stdout + restored.stderr

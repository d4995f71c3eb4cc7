from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.account_trail.adopting import adopt_older_accounts
from apps.account_trail.comparing import account_faults
from apps.accounts.models import Membership, User
from apps.api.models import Token
from apps.api.tokens import create_token
from apps.facilities.audit import installation_trail
from apps.facilities.views.roles import set_roles
from apps.handsets import devices
from apps.handsets.models import Device
from apps.review.integrity import database_faults
from tests.apps.accounts.conftest import administrator, own_witness  # noqa: F401
from tests.one_time_codes import give_second_factor


@pytest.fixture
def secrets(client, administrator, facility):  # noqa: F811
    """Of Åsa, who has been through everything."""
    form = {"username": "åsa", "is_active": "on", "new_password": "rails and sleepers"}
    client.post("/administration/users/new/", form)
    user = User.objects.get(username="åsa")
    more = {"new_password": "points and signals", "last_name": "<b>"}
    client.post(f"/administration/users/{user.pk}/", form | more)
    user.refresh_from_db()
    set_roles(administrator, facility, user, ["field"])
    token, (device, device_token) = create_token(user, "Script", 1), devices.register(user, "A", 1)
    for _ in range(2):
        client.post(f"/tokens/{user.tokens.get().pk}/revoke/")
    devices.revoke(administrator, device.pk)
    secret, codes = give_second_factor(user)
    hashes = [user.password, device.digest]
    return [
        form["new_password"],
        more["new_password"],
        token,
        device_token,
        secret,
        *codes,
        *hashes,
    ]


def test_each_change_is_recorded_and_shown_without_its_secret(secrets, client):
    call_command("createsuperuser", username="root", email="", interactive=False)
    entries = installation_trail().exclude(section="keys")
    assert list(entries.values_list("person", "action", "section", "label")) == [
        ("designer", "changed", "roles", "designer"),
        ("administrator", "created", "accounts", "åsa"),
        ("administrator", "changed", "accounts", "åsa"),
        ("administrator", "changed", "passwords", "åsa"),
        ("administrator", "changed", "roles", "åsa"),
        ("<b> (åsa)", "created", "api_tokens", "åsa"),
        ("<b> (åsa)", "created", "handset_tokens", "åsa"),
        ("administrator", "changed", "api_tokens", "åsa"),
        ("administrator", "changed", "handset_tokens", "åsa"),
        ("<b> (åsa)", "changed", "accounts", "åsa"),
        ("command line", "created", "accounts", "root"),
    ]
    stored = str(list(entries.values()))
    assert not [each for each in secrets if each in stored]
    page = client.get("/administration/users/audit-trail/?q=åsa").text
    assert "<ins>Field staff</ins>" in page
    assert "<ins>&lt;b&gt;</ins>" in page
    assert "root" not in page


def test_verify_finds_what_was_changed_behind_the_trail(secrets, facility):
    user = User.objects.get(username="åsa")
    own, tomorrow = User.objects.filter(pk=user.pk), timezone.now() + timedelta(days=1)
    assert [*account_faults(), *database_faults()] == []
    for tamper, told in [
        (lambda: own.update(is_superuser=True), "in is_superuser"),
        (lambda: own.update(subject="7"), "in subject"),
        (lambda: own.update(username="another"), "is gone"),
        (lambda: TOTPDevice.objects.all().delete(), "in second_factor"),
        (lambda: Membership.objects.filter(user=user).update(role="approver"), "roles of åsa"),
        (lambda: Token.objects.update(revoked=None), "Token bvu_"),
        (lambda: Token.objects.create(user=user, digest="0", expires=tomorrow), "Token bvu_"),
        (lambda: Device.objects.update(expires=F("expires") + timedelta(days=1)), "Token bvd_"),
        (lambda: Device.objects.update(digest="0"), "Token bvd_"),
    ]:
        with transaction.atomic():
            tamper()
            [fault] = account_faults()
            assert told in str(fault)
            transaction.set_rollback(True)
    with connection.cursor() as cursor:
        cursor.execute("UPDATE facilities_auditentry SET person = 'x' WHERE section = 'passwords'")
    assert "The installation" in str(next(database_faults()))


def test_an_account_older_than_the_trail_is_no_fault(member):
    user = member("reader")
    Token.objects.create(user=user, digest="0", expires=timezone.now())
    create_token(user, "Script", 1)
    assert account_faults() == []


def test_older_accounts_are_adopted_once_and_a_later_stranger_is_found(
    member,
    administrator,  # noqa: F811
    client,
):
    old = member("reader")
    Token.objects.create(user=old, digest="0", expires=timezone.now())
    adopt_older_accounts()
    assert account_faults() == []
    page = client.get("/administration/users/audit-trail/").text
    assert "a reader, administrator, designer" in page
    for tamper, told in [
        (lambda: User.objects.filter(pk=old.pk).update(is_superuser=True), "in is_superuser"),
        (lambda: old.memberships.update(role="approver"), "The roles of"),
        (lambda: Token.objects.create(user=old, digest="1", expires=timezone.now()), "Token bvu_"),
    ]:
        with transaction.atomic():
            tamper()
            [fault] = account_faults()
            assert told in str(fault)
            transaction.set_rollback(True)

    [stranger] = User.objects.bulk_create([User(username="stranger", is_superuser=True)])
    create_token(stranger, "Being named in the trail is not enough", 1)
    adopt_older_accounts()
    [fault] = account_faults()
    assert "stranger was made outside the audit trail" in str(fault)
    call_command("adopt_account", "stranger")
    assert [*account_faults(), *database_faults()] == []

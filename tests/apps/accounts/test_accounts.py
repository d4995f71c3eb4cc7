from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.exceptions import PermissionDenied
from django.db.models import F

from apps.accounts.models import User
from apps.facilities.access import roles_in
from apps.facilities.views.roles import set_roles
from tests.servers import Installation


def log_in(client, password, name="designer"):
    return client.post("/login/", {"username": name, "password": password})


def test_repeated_failures_lock_that_account_for_a_while(client, designer, member):
    other = member("reader")
    assert [log_in(client, "wrong").status_code for _ in range(5)] == [200] * 4 + [429]
    assert log_in(client, "secret").status_code == 429
    assert log_in(client, "secret", other.username).status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=6))
    assert log_in(client, "secret").status_code == 302


def test_an_administrator_creates_and_closes_an_account(client, administrator):
    form = {"username": "field-2", "is_active": "on", "new_password": "1234"}
    assert "too short" in client.post("/administration/users/new/", form).text
    client.post("/administration/users/new/", form | {"new_password": "rails and sleepers"})
    created = User.objects.get(username="field-2")
    assert created.check_password("rails and sleepers")
    assert "is taken" in client.post("/administration/users/new/", {"username": "FIELD-2"}).text
    client.post(f"/administration/users/{created.pk}/", {})
    assert log_in(client, "rails and sleepers", "field-2").status_code == 200


def test_administrators_cannot_lock_themselves_out(client, administrator):
    assert client.post(f"/administration/users/{administrator.pk}/", {}).status_code == 302
    administrator.refresh_from_db()
    assert (administrator.is_superuser, administrator.is_active) == (True, True)


def test_roles_are_given_audited_and_not_undone_by_a_stale_page(
    client, administrator, facility, member
):
    user = member("reader")
    set_roles(administrator, facility, user, ["reader", "field"])
    form = {f"was-{user.pk}": "reader", f"roles-{user.pk}": "reviewer"}
    client.post(f"/administration/roles/{facility.pk}/", form)
    assert roles_in(user, facility) == {"field", "reviewer"}
    entry = facility.audit_trail.latest("pk")
    assert (entry.user, entry.after) == (administrator, {"roles": ["field", "reviewer"]})


def test_an_administrator_has_no_role_by_office(client, administrator, facility):
    assert client.get(facility.get_absolute_url()).status_code == 404
    assert facility.name not in client.get("/").text


def test_only_administrators_manage_people(browser, designer, facility):
    for url in ("users/", "users/new/", f"users/{designer.pk}/", "roles/", f"roles/{facility.pk}/"):
        assert browser.get(f"/administration/{url}").status_code == 403
    with pytest.raises(PermissionDenied):
        set_roles(designer, facility, designer, ["approver"])


def test_the_production_settings_pass_djangos_deployment_check(tmp_path):
    production = Installation(tmp_path, BALISVERK_HOSTS="balisverk.example")
    result = production.run("manage", "check", "--deploy", "--fail-level", "WARNING")
    assert result.returncode == 0, result.stderr
    key = tmp_path / "data" / "secret-key"
    assert len(key.read_text()) > 50
    assert key.stat().st_mode & 0o077 == 0

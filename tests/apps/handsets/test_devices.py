import hashlib
import re
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver
from django.utils import timezone
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator

from apps.accounts.models import Membership, User
from apps.api.models import Token
from apps.facilities.lifecycle import create_facility
from apps.handsets.models import Device
from tests.plans import atc_only, plan_of

OVERVIEW = "/api/v1/handset/"
PUBLIC = ("/login/", "/language/", "/health/", "/api/v1/schema/")


def routes(patterns=None, prefix="/"):
    for each in patterns or get_resolver().url_patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern)


def filled(route, facility):
    route = route.replace("<int:facility_id>", str(facility.pk))
    return re.sub("<[^>]+>", "1", route.replace("<str:name>", "Hil_004.bal"))


def test_the_token_is_shown_once_and_stored_hashed(client, member):
    client.force_login(member("field"))
    response = client.post("/handsets/", {"name": "<b>PTE</b>", "days": 30})
    token = response.context["secret"]
    assert (token in response.text, "no-store" in response["Cache-Control"]) == (True, True)
    assert Device.objects.get().digest == hashlib.sha256(token.encode()).hexdigest()
    assert token not in str(list(Device.objects.values()))
    later = client.get("/handsets/").text
    assert (token in later, "&lt;b&gt;PTE" in later) == (False, True)
    assert Client().get(OVERVIEW, headers={"Authorization": f"Bearer {token}"}).status_code == 200


@pytest.mark.parametrize(
    ("role", "name", "days"),
    [("reader", "PTE", 30), ("field", "PTE", 0), ("field", "PTE", 366), ("field", "a\x1bb", 30)],
)
def test_registering_is_refused(client, member, role, name, days):
    client.force_login(member(role))
    assert client.post("/handsets/", {"name": name, "days": days}).context["form"].errors
    assert not Device.objects.exists()


def test_its_user_or_an_administrator_revokes_a_device(client, handset, member):
    revoke = f"/handsets/{handset.device.pk}/revoke/"
    client.force_login(member("field", "colleague"))
    assert "PTE 1" not in client.get("/handsets/").text
    assert client.post(revoke).status_code == 404
    assert handset.client.get(OVERVIEW).status_code == 200
    for user in (User.objects.create_superuser("administrator"), handset.user):
        Device.objects.update(revoked=None)
        client.force_login(user)
        assert "PTE 1" in client.get("/handsets/").text
        client.post(revoke)
        assert handset.client.get(OVERVIEW).json()["message"] == "The token has been revoked."


def test_a_token_ends_with_its_time_or_its_account(handset):
    User.objects.filter(pk=handset.user.pk).update(is_active=False)
    assert handset.client.get(OVERVIEW).status_code == 401
    User.objects.update(is_active=True)
    Device.objects.update(expires=timezone.now() - timedelta(seconds=1))
    assert handset.client.get(OVERVIEW).json()["message"] == "The token has expired."


def test_a_device_reaches_only_where_its_user_is_field_staff(handset, life, designer):
    life.commission()
    other = create_facility(designer, plan_of(atc_only() | {"name": "Other"}))
    own = [route for route in routes() if route.startswith(OVERVIEW + "facilities/")]
    assert len(own) == 7

    def answers(facility):
        return {
            handset.client.generic(method, filled(route, facility)).status_code
            for route in own
            for method in ("GET", "POST")
        }

    assert answers(other) == {404}
    Membership.objects.create(user=handset.user, facility=other, role="designer")
    assert answers(other) == {403}
    assert [f["name"] for f in handset.client.get(OVERVIEW).json()["facilities"]] == ["Hillared"]
    assert 200 in answers(life.facility)
    handset.user.memberships.filter(role="field").delete()
    assert answers(life.facility) == {404}


def test_a_device_token_opens_no_other_route(handset, life):
    life.commission()
    Membership.objects.create(user=handset.user, facility=life.facility, role="designer")
    others = [filled(r, life.facility) for r in routes() if not r.startswith(OVERVIEW)]
    assert len(others) > 100
    for path in others:
        for method in ("GET", "POST", "PUT", "DELETE"):
            with_token = handset.client.generic(method, path).status_code
            assert with_token == Client().generic(method, path).status_code, path
            assert with_token != 200 or path in PUBLIC or path.startswith("/manual/"), path


def test_neither_a_login_nor_a_users_token_opens_a_device_route(client, handset):
    client.force_login(handset.user)
    secret = Token(user=handset.user, expires=timezone.now() + timedelta(days=1)).issue()
    assert client.get(OVERVIEW).status_code == 401
    assert client.get(OVERVIEW, headers={"Authorization": f"Bearer {secret}"}).status_code == 401


def test_the_routes_are_described_without_warnings():
    GENERATOR_STATS.reset()
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    assert not GENERATOR_STATS
    own = [op for path, ops in paths.items() if path.startswith(OVERVIEW) for op in ops.values()]
    assert [operation["security"] for operation in own] == [[{"deviceToken": []}]] * 8

"""What a signature takes. tests/browser/test_single_sign_on.py goes to a real provider."""

import pytest
from django.test import RequestFactory

from apps.accounts import confirming, identities
from apps.accounts.confirming import ProviderNeeded, confirm_signer, note_confirmation
from apps.accounts.provider import require_fresh
from apps.review.frozen import signing_hash
from telegrams.messages import Refusal
from tests.api import Caller
from tests.one_time_codes import code_of, give_second_factor


def test_rest_is_no_way_round_what_signing_requires(life, settings, issuer, client):
    def refusal(**more):
        answer = caller.post("approve/", body | more)
        assert answer.status_code == 403
        return answer.json()["code"]

    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    give_second_factor(life.reviewer)
    revision = life.review()  # By default a password is enough, second factor or not.
    caller = Caller(life.approver, f"facilities/{life.facility.pk}/revisions/1/")
    body = {"signing_hash": signing_hash(revision), "password": "secret"}

    settings.SECOND_FACTOR = "signing"
    assert refusal() == "cannot_sign_here"
    secret, recovery = give_second_factor(life.approver)
    assert refusal() == refusal(code=code_of(secret, 5)) == "wrong_code"
    assert refusal(code=recovery[0], password="wrong") == "wrong_password"
    client.force_login(life.approver)
    form = {"digest": body["signing_hash"], "password": "secret"}
    assert "Give the code" in client.post(f"{revision.get_absolute_url()}approve/", form).text

    settings.OIDC_ONLY = True
    assert refusal(code=recovery[0]) == "cannot_sign_here"
    settings.OIDC_ONLY = False
    life.approver.issuer, life.approver.subject = issuer, "7"
    life.approver.save()
    assert refusal(code=recovery[0]) == "cannot_sign_here"
    life.approver.subject = ""
    life.approver.save()

    assert revision.signatures.count() == 1
    assert caller.post("approve/", body | {"code": code_of(secret, 1)}).status_code == 200


def test_a_confirmation_serves_one_person_and_one_signing_once(
    designer, member, issuer, monkeypatch
):
    def passes(user, purpose):
        try:
            confirm_signer(request, user, purpose, "secret", "")
        except ProviderNeeded:
            return False
        return True

    other, request = member("reader"), RequestFactory().post("/")
    request.session = {}
    for each in (designer, other):
        identities.connect(each, each, each.username)
    for user, purpose, right in [
        (other, "a", False),
        (designer, "b", False),
        (designer, "a", True),
    ]:
        note_confirmation(request, designer, "a")
        assert passes(user, purpose) == right
        assert not passes(designer, "a")
    monkeypatch.setattr(confirming, "CONFIRMATION_SECONDS", -1)
    note_confirmation(request, designer, "a")
    assert not passes(designer, "a")


@pytest.mark.parametrize(
    ("auth_time", "iat", "fresh"),
    [
        (1010, 1020, True),
        (970, 980, True),  # the provider's clock is 40 s behind
        (990, 1020, False),  # ten seconds before the trip
        (1030, 1060, False),  # the same, by a clock that is 40 s ahead
        (500, 510, False),
        (5000, 1020, False),
        (None, 1020, False),
        ("1010", 1020, False),
        (float("nan"), 1020, False),
    ],
)
def test_the_person_must_have_authenticated_during_the_trip(auth_time, iat, fresh):
    claims = {"auth_time": auth_time, "iat": iat}
    if fresh:
        assert require_fresh(claims, started=1000, now=1020) is None
    else:
        with pytest.raises(Refusal, match="just now"):
            require_fresh(claims, started=1000, now=1020)

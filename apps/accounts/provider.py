"""The trip to the OpenID Connect provider and back: authorization code, PKCE, state and nonce."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any, Literal

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from joserfc.errors import JoseError

from telegrams.messages import Refusal, msg

log = logging.getLogger(__name__)

LONGEST_TRIP = 600
CLOCK_SKEW = 60
ROUNDING = 2
MAX_AGE = 30
"""Not 0, which sends some providers round in a circle. `require_fresh` is stricter than this."""

_TRIP = "provider_trip"


@dataclass(frozen=True)
class Trip:
    """Why the browser was sent to the provider, and where it goes on to.

    A confirmation has the `purpose` that it is good for, and the `form` to post again to
    `action`. It goes on to `next` only if it fails.
    """

    errand: Literal["login", "connect", "confirm"]
    next: str
    purpose: str = ""
    action: str = ""
    form: list[tuple[str, str]] = field(default_factory=list)
    started: float = field(default_factory=time.time)


@dataclass(frozen=True)
class ProviderAnswer:
    """`claims` are from an ID token whose signature, issuer, audience, age and nonce are right."""

    trip: Trip
    claims: dict[str, Any]
    token: dict[str, Any]

    @property
    def subject(self) -> str:
        return str(self.claims["sub"])

    def profile(self) -> dict[str, Any]:
        """The claims, with the names that many providers give only when they are asked."""
        with _talking() as client:
            asked = "preferred_username" not in self.claims
            if asked and "userinfo_endpoint" in client.server_metadata:
                more = dict(client.userinfo(token=self.token))
                if more.get("sub") == self.subject:
                    return more | self.claims
        return self.claims


def leave(request: HttpRequest, trip: Trip) -> HttpResponse:
    """Send the browser to the provider. Only a login may use a session that is open there."""
    afresh = {} if trip.errand == "login" else {"prompt": "login", "max_age": MAX_AGE}
    back = request.build_absolute_uri(reverse("provider_return"))
    with _talking() as client:
        asked = client.create_authorization_url(back, **afresh)
        client.save_authorize_data(request, redirect_uri=back, **asked)
    request.session[_TRIP] = {"state": asked["state"], "trip": asdict(trip)}
    return HttpResponseRedirect(asked["url"])


def end_trip(request: HttpRequest) -> Trip:
    """The trip that this request returns from. It can end only once."""
    kept = request.session.get(_TRIP)
    if kept and kept["state"] == request.GET.get("state"):
        del request.session[_TRIP]
        if time.time() - (trip := Trip(**kept["trip"])).started <= LONGEST_TRIP:
            return trip
    raise Refusal(msg("That sign-on is too old, or a later one has begun. Try again."))


def answer_to(request: HttpRequest, trip: Trip) -> ProviderAnswer:
    if error := request.GET.get("error"):
        log.warning("The provider answered %a", error[:100])
        raise Refusal(msg("The provider did not sign you on."))
    expected = {
        "iss": {"essential": True, "value": settings.OIDC_ISSUER},
        "aud": {"essential": True, "value": settings.OIDC_CLIENT_ID},
    }
    with _talking() as client:
        token = client.authorize_access_token(request, claims_options=expected, leeway=CLOCK_SKEW)
        # Without an ID token the library checks nothing, and leaves `userinfo` as it came.
        subject = token.get("userinfo", {}).get("sub") if "id_token" in token else None
        if not (isinstance(subject, str) and subject.isprintable() and 0 < len(subject) <= 255):
            raise ValueError("it gave no ID token with a usable subject")
    answer = ProviderAnswer(trip, dict(token["userinfo"]), token)
    if trip.errand != "login":
        require_fresh(answer.claims, trip.started, time.time())
    return answer


def require_fresh(claims: dict[str, Any], started: float, now: float) -> None:
    """The person must have authenticated during the trip.

    The provider's own two times are compared as well, since no difference between the clocks
    touches those.
    """
    authenticated = claims.get("auth_time")
    if not (
        isinstance(authenticated, int | float)
        and started - CLOCK_SKEW <= authenticated <= now + CLOCK_SKEW
        and claims["iat"] - authenticated <= now - started + ROUNDING
    ):
        log.warning("The provider gave auth_time %a for a trip begun at %d", authenticated, started)
        raise Refusal(msg("The provider did not show that you authenticated just now."))


@contextmanager
def _talking() -> Iterator[Any]:
    try:
        yield _client(settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET)
    except (
        AuthlibBaseError,
        JoseError,
        requests.RequestException,
        RuntimeError,
        TypeError,
        ValueError,
    ) as error:
        _client.cache_clear()
        log.warning("Single sign-on failed: %s: %a", type(error).__name__, str(error)[:300])
        raise Refusal(
            msg("The provider cannot be reached, or its answer is unusable. The log has the cause.")
        ) from None


@cache
def _client(issuer: str, client_id: str, secret: str) -> Any:
    client = OAuth().register(
        "provider",
        client_id=client_id,
        client_secret=secret,
        server_metadata_url=f"{issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": 10,
        },
    )
    metadata = client.load_server_metadata()
    if metadata.get("issuer") != issuer:
        raise ValueError(f"it calls itself {metadata.get('issuer')}, not {issuer}")
    offered = metadata.get("id_token_signing_alg_values_supported", [])
    signed = [each for each in offered if each != "none" and not each.startswith("HS")]
    metadata["id_token_signing_alg_values_supported"] = signed or ["RS256"]
    return client

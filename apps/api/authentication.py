"""Who is calling: `Authorization: Bearer SECRET`. A login cookie opens nothing here."""

from datetime import timedelta
from typing import Any, ClassVar

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from apps.api.models import HashedToken, Token, digest_of
from apps.waiting import unless_busy

USE_NOTED_EVERY = timedelta(minutes=1)


class HashedTokenAuthentication(BaseAuthentication):
    """Makes the token `request.auth`, and its holder `request.user`."""

    model: ClassVar[type[HashedToken]]
    scheme: ClassVar[str]
    """Its name in the API description."""
    description: ClassVar[str]

    def holder(self, token: Any) -> Any:
        """May raise AuthenticationFailed."""
        return token

    def authenticate(self, request: Request) -> tuple[Any, HashedToken] | None:
        kind, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if kind.lower() != "bearer":
            return None
        token = self.model.objects.filter(digest=digest_of(secret.strip())).first()
        if token is None:
            raise AuthenticationFailed(_("The token is unknown."))
        if token.state == HashedToken.State.REVOKED:
            raise AuthenticationFailed(_("The token has been revoked."))
        if token.state == HashedToken.State.EXPIRED:
            raise AuthenticationFailed(_("The token has expired."))
        holder, now = self.holder(token), timezone.now()
        if token.last_used is None or now - token.last_used > USE_NOTED_EVERY:
            with unless_busy():
                self.model.objects.filter(pk=token.pk).update(last_used=now)
        return holder, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class UserTokenAuthentication(HashedTokenAuthentication):
    model = Token
    scheme = "userToken"
    description = "A token from the page /tokens/. It has the roles of its user."

    def holder(self, token: Token) -> Any:
        if not token.user.is_active:
            raise AuthenticationFailed(_("The token's account is closed."))
        return token.user


class HasToken(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return request.auth is not None

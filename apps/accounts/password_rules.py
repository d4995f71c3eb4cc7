"""The password rule that Django lacks."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


class MixedCharacters:
    def validate(self, password: str, user: object = None) -> None:
        kinds = {(each.islower(), each.isupper(), each.isdigit()) for each in password}
        if password and len(kinds) < settings.PASSWORD_KINDS:
            raise ValidationError(self.get_help_text(), code="password_too_uniform")

    def get_help_text(self) -> str:
        if settings.PASSWORD_KINDS == 1:
            return ""
        return _(
            "The password must mix at least %(count)s of these: lower case, upper case, digits "
            "and other characters."
        ) % {"count": settings.PASSWORD_KINDS}

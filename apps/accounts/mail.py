"""Plain-text e-mail to an account. Call it from a thread of its own, never from a request."""

from django.conf import settings
from django.core.mail import EmailMessage

from apps.accounts.models import User


def language_of(account: User) -> str:
    return account.language or str(settings.LANGUAGE_CODE)


def link_to(path: str) -> str:
    """From the settings, since whoever sends a request chooses its Host header."""
    return f"{settings.SITE_URL}{path}"


def one_line(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def send(account: User, subject: str, *paragraphs: str) -> None:
    """Raises OSError if the mail server cannot be reached or refuses."""
    headers = {"Auto-Submitted": "auto-generated", "Content-Language": language_of(account)}
    body = "\n\n".join(paragraphs) + "\n"
    EmailMessage(one_line(subject), body, to=[account.email], headers=headers).send()

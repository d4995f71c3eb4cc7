"""Sends the link by which a forgotten password is replaced."""

import logging
import threading
from datetime import timedelta

from django.contrib.auth.tokens import default_token_generator
from django.db import connection
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from apps.accounts import history, mail
from apps.accounts.models import User

log = logging.getLogger(__name__)

PAUSE = timedelta(minutes=10)
"""Between two links to one account."""


def request_links(name_or_address: str, language: str) -> None:
    """Returns at once, so that the time it takes does not tell whether the account exists."""
    named = Q(username=name_or_address) | Q(email__iexact=name_or_address)
    now = timezone.now()
    due = User.objects.filter(Q(reset_requested=None) | Q(reset_requested__lt=now - PAUSE))
    for account in due.filter(named, is_active=True).exclude(email=""):
        if account.uses_password and due.filter(pk=account.pk).update(reset_requested=now):
            account.language = account.language or language
            threading.Thread(target=_send_link, args=[account], daemon=True).start()


def _send_link(account: User) -> None:
    # The secret is in the query, which no log holds.
    path = reverse("password_reset", args=[urlsafe_base64_encode(str(account.pk).encode())])
    link = mail.link_to(f"{path}?token={default_token_generator.make_token(account)}")
    try:
        history.record(history.VISITOR, history.PASSWORDS, account, {}, {"password": "requested"})
        with translation.override(mail.language_of(account)):
            mail.send(
                account,
                _("Choose a new password for Balisverk"),
                _("Choose a new password for the account %(name)s here, within an hour:")
                % {"name": account.username},
                link,
                _("If you did not ask for this, do nothing. Your password stays as it is."),
            )
    except Exception as error:
        log.warning("Could not send %s a link for a new password: %r", account.username, error)
    finally:
        connection.close()

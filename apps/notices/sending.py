"""Writes to each person about what is new in their inbox.

No step of a review knows of this. A thread of the server looks at what waits, so a mail server
that is slow or down holds up nobody, and what was not sent is sent later if it still waits.
"""

import logging
import smtplib
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import close_old_connections
from django.utils import timezone, translation

from apps.accounts import mail
from apps.accounts.models import User
from apps.facilities.models import AuditEntry
from apps.notices.models import Notice
from apps.notices.wording import letter
from apps.review.eligibility import chores_of, waiting_for
from apps.review.enclosures import Chore
from apps.review.models import Revision
from telegrams.messages import speaking

log = logging.getLogger(__name__)

LOOK_SECONDS = 5
RETRY = timedelta(minutes=5)
_OF_ONE_LETTER = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)
"""After any other error, the mail server is left alone for this time."""


def watch_inboxes() -> None:
    """Send notices for as long as this process lives, if e-mail is on."""
    if settings.SENDS_MAIL:
        threading.Thread(target=_watch, name="notices", daemon=True).start()


def _watch() -> None:
    """Looks when the audit trail tells of a review or a person, and otherwise now and then."""
    steps = AuditEntry.objects.filter(section__in=["revisions", "roles", "accounts"])
    newest, looked = 0, -RETRY.total_seconds()
    while True:
        try:
            close_old_connections()
            latest = steps.filter(pk__gt=newest).order_by("pk").values_list("pk").last()
            if latest or time.monotonic() - looked > RETRY.total_seconds():
                newest, looked = latest[0] if latest else newest, time.monotonic()
                send_notices()
        except Exception:
            log.exception("Could not look for notices to send")
        time.sleep(LOOK_SECONDS)


def send_notices() -> None:
    for user in User.objects.filter(is_active=True, wants_notices=True).exclude(email=""):
        chores = chores_of(user)
        for revision in waiting_for(user):
            try:
                _send_once(user, revision, chores.get(revision.pk))
            except (OSError, ValueError) as error:
                log.warning("Could not send a notice to %s: %r", user.username, error)
                if not isinstance(error, _OF_ONE_LETTER):
                    return


def _send_once(user: User, revision: Revision, chore: Chore | None) -> None:
    now, state = timezone.now(), "chore" if chore else revision.state
    notice, new = Notice.objects.get_or_create(
        user=user, revision=revision, state=state, defaults={"tried": now}
    )
    row = Notice.objects.filter(pk=notice.pk)
    if new or (not notice.sent and row.filter(tried__lte=now - RETRY).update(tried=now)):
        with translation.override(mail.language_of(user)), speaking(translation.get_language):
            mail.send(user, *letter(revision, chore))
        row.update(sent=True)
        log.info("Told %s of revision %s", user.username, revision.pk)

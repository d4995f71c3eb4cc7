"""Clears away ended logins, and login records older than the operator wants to keep."""

import logging
import threading
import time
from datetime import timedelta

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import connection
from django.utils import timezone

log = logging.getLogger(__name__)

INTERVAL = timedelta(hours=6)


def tidy() -> None:
    SessionStore.clear_expired()
    if settings.LOGIN_RECORD_DAYS:
        before = timezone.now() - timedelta(days=settings.LOGIN_RECORD_DAYS)
        for table in (AccessAttempt, AccessFailureLog, AccessLog):
            table.objects.filter(attempt_time__lt=before).delete()


def keep_tidy() -> None:
    """Tidies now, and then at intervals for as long as this process lives."""

    def loop() -> None:
        while True:
            try:
                tidy()
            except Exception as error:
                log.warning("Could not clear old logins: %s", error)
            finally:
                connection.close()
            time.sleep(INTERVAL.total_seconds())

    threading.Thread(target=loop, name="tidying", daemon=True).start()

"""The Celery application."""

import os
from typing import Any

from celery import Celery, bootsteps
from celery.signals import worker_process_init

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "apps.site.settings")

app = Celery("balisverk")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()


class SignOfLife(bootsteps.StartStopStep):
    """Tells /health/ of this worker, from the loop that takes jobs and only while that runs."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer: Any = None

    def start(self, parent: Any) -> None:
        from django.conf import settings

        from apps.jobs.broker import note_alive

        note_alive(parent.hostname)
        seconds = settings.JOB_SILENCE.total_seconds() / 4
        self.timer = parent.timer.call_repeatedly(seconds, note_alive, (parent.hostname,))

    def stop(self, parent: Any) -> None:
        if self.timer:
            self.timer.cancel()

    shutdown = stop


app.steps["consumer"].add(SignOfLife)


@worker_process_init.connect
def _limit_waits(**_: Any) -> None:
    from apps.waiting import JOBS, limit_waits

    limit_waits(JOBS)

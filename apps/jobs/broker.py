"""What goes through Redis: hints that a job wants running, and each worker's sign of life."""

import logging
import time
from typing import Any

from celery import current_app
from django.conf import settings
from kombu.exceptions import OperationalError
from redis import RedisError

log = logging.getLogger(__name__)

_SILENCE: float = settings.JOB_SILENCE.total_seconds()


def post(task: Any, job_id: int) -> bool:
    """Send a task, and return whether Redis took it. The server sends a waiting job again."""
    try:
        task.apply_async((job_id,), retry=False)
    except (OperationalError, RedisError) as error:
        log.warning("The broker takes no message about job %s: %s", job_id, error)
        return False
    return True


def note_alive(worker: str) -> None:
    """Count the worker as running for the next JOB_SILENCE."""
    try:
        with current_app.connection_for_write() as broker:
            client, now = _client(broker), time.time()
            client.zadd(_key("workers"), {worker: now})
            client.zremrangebyscore(_key("workers"), 0, now - _SILENCE)
            client.expire(_key("workers"), int(_SILENCE) + 1)
    except (OperationalError, RedisError, OSError) as error:
        log.warning("The broker takes no sign of life: %s", error)


def live_workers() -> list[str]:
    """The names of the workers that have lately given a sign of life."""
    with current_app.connection_for_write() as broker:
        names = _client(broker).zrangebyscore(_key("workers"), time.time() - _SILENCE, "+inf")
    return [name.decode() for name in names]


def try_writing() -> None:
    """Raise redis.ResponseError if Redis answers but refuses writes, as when it is full."""
    with current_app.connection_for_write() as broker:
        _client(broker).set(_key("probe"), 1, ex=60)


def _client(broker: Any) -> Any:
    broker.ensure_connection(max_retries=0)
    return broker.default_channel.client


def _key(name: str) -> str:
    return f"{settings.CELERY_TASK_DEFAULT_QUEUE}:{name}"

"""The commands that need Django and a database."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click
import django
from django.conf import settings
from django.core.management import call_command, execute_from_command_line
from django.db import DatabaseError, InterfaceError, connection

from apps.environment import BadVariable
from apps.facilities.key_files import KeyUnusable
from apps.site.database_encoding import require_utf8
from apps.site.processes import starting
from telegrams.messages import Refusal


class Unusable(click.ClickException):
    exit_code = 2


@contextmanager
def installation() -> Iterator[None]:
    """Set Django up, and end with status 2 if the data folder or database cannot be used."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "apps.site.settings"
    try:
        django.setup()
        yield
    except (DatabaseError, InterfaceError) as error:
        raise Unusable(f"The database cannot be used: {error}") from None
    except (OSError, BadVariable, KeyUnusable, Refusal) as error:
        raise Unusable(str(error)) from None


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8000, help="0 takes a free one.")
@click.option("--host", default="127.0.0.1", help="The address to listen on.")
@click.option("--demo", is_flag=True, help="Load the demo facilities and an account for each role.")
@click.option("--new-keys", is_flag=True, help="Replace lost keys. Then see `keys accept`.")
def serve(port: int, host: str, demo: bool, new_keys: bool) -> None:
    """Migrate the database and serve the application."""
    with installation():
        from apps.account_trail.adopting import adopt_older_accounts
        from apps.site import serving
        from apps.site.demo import prepare
        from apps.site.keys import key_faults, prepare_keys

        with starting():
            require_utf8()
            call_command("migrate", interactive=False, verbosity=0)
            prepare_keys(new_keys)
            with suppress(KeyUnusable):
                adopt_older_accounts()
            for fault in key_faults():
                click.echo(f"WARNING: {fault}", err=True)
            accounts = list(prepare(demo))
        try:
            sockets = serving.listen(host, port)
        except OSError as error:
            raise Unusable(f"Port {port}: {error.strerror}. Choose another with --port.") from None
    address = f"http://{host}:{sockets[0].getsockname()[1]}/"

    def announce() -> None:
        for name, password in accounts:
            click.echo(f"  {name:14} {password}")
        click.echo(f"Balisverk is at {address}")

    serving.serve(sockets, announce)


@click.command()
@click.option("--concurrency", type=click.IntRange(1), help="If absent, one a core and 2 at least.")
@click.option("--alive", is_flag=True, help="Only tell whether a worker on this host is running.")
def worker(concurrency: int | None, alive: bool) -> None:
    """Run a Celery worker. Needs REDIS_URL, and the server's database."""
    with installation():
        if settings.CELERY_BROKER_URL is None:
            raise Unusable("Set REDIS_URL. Without it the server runs the jobs itself.")
        if alive:
            _require_worker_here()
            return
        from apps.site.keys import key_faults

        # A worker may start before its database is up, or migrated.
        with starting(), suppress(DatabaseError):
            require_utf8()
            for fault in key_faults():
                click.echo(f"WARNING: {fault}", err=True)
        connection.close()
    from apps.site.celery import app

    # With one process, one facility's job would hold up every other's.
    options = [f"--concurrency={concurrency or max(2, os.cpu_count() or 1)}"]
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["worker", "--loglevel=INFO", f"--hostname={os.getpid()}@%h", *quiet, *options])


def _require_worker_here() -> None:
    from kombu.exceptions import OperationalError
    from redis import RedisError

    from apps.jobs.broker import live_workers

    try:
        hosts = {name.partition("@")[2] for name in live_workers()}
    except (OperationalError, RedisError) as error:
        raise click.ClickException(f"The broker does not answer: {error}") from None
    if socket.gethostname() not in hosts:
        raise click.ClickException("No worker on this host has given a sign of life.")


@click.command(context_settings={"ignore_unknown_options": True}, add_help_option=False)
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def manage(arguments: tuple[str, ...]) -> None:
    """Run one of Django's administrative commands, such as changepassword."""
    with installation():
        execute_from_command_line(["balisverk manage", *arguments])

"""The command that looks for tampering, in a release or in the database."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from apps.site.cli.plans import unusable
from telegrams.messages import Message, Refusal, msg
from telegrams.release.archive import FILES, LARGEST_MANIFEST, verify_archive
from telegrams.release.key_history import KeyHistory
from telegrams.release.keys import PublicKey


@click.command()
@click.argument("release", required=False, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--key", metavar="PUBLIC", help="The key you trust: a file, or its 64 hex digits.")
@click.option(
    "--history",
    type=click.Path(dir_okay=False, path_type=Path),
    help="From `keys history`. With it, --key may be an earlier or later key than the release's.",
)
def verify(release: Path | None, key: str | None, history: Path | None) -> None:
    """Look for tampering in a release (a zip), or without one in the database.

    Exit status 1 means that something has been altered.
    """
    if release is None and key is not None:
        raise click.UsageError(str(msg("--key goes with a release.")))
    if history and key is None:
        raise click.UsageError(str(msg("--history goes with --key.")))
    if release is None:
        verify_database()
    else:
        trusted = None if key is None else trusted_key(key)
        _release(release, trusted, _history(history) if history else None)


def trusted_key(given: str) -> PublicKey:
    try:
        return PublicKey.parse(given)
    except Refusal:
        with (
            unusable(Path(given)),
            Path(given).open(encoding="utf-8-sig", errors="replace") as file,
        ):
            return PublicKey.parse(file.read(4096))


def _history(path: Path) -> KeyHistory:
    with unusable(path), path.open("rb") as file:
        return KeyHistory.parse(file.read(LARGEST_MANIFEST))


def _release(path: Path, trusted: PublicKey | None, history: KeyHistory | None) -> None:
    with unusable(path), path.open("rb") as file:
        result = verify_archive(file, trusted, history)
    _stop_on(result.faults)
    manifest = result.manifest
    assert manifest is not None
    say(
        msg(
            "Intact: {name}, {note}, revision {number}. Code files: {count}.",
            name=manifest.name,
            note=manifest.note,
            number=manifest.number,
            count=len(manifest.folder(FILES)),
        )
    )
    for each in (signed.signature for signed in manifest.signatures):
        role = msg("Reviewed by") if each.role == "reviewer" else msg("Approved by")
        click.echo(f"{role} {printable(each.person)}, {printable(each.time)}, {each.digest}")
    if trusted is None:
        say(
            msg(
                "NOT AUTHENTICATED: it was checked only against the key in the zip, {key}. Anyone "
                "can make such a zip. Give the installation's public key with --key.",
                key=manifest.key,
            )
        )
    elif manifest.key == str(trusted):
        say(msg("It is signed with the key that you trust, {key}.", key=manifest.key))
    else:
        say(
            msg(
                "It is signed with {key}, which the history ties to the key that you trust.",
                key=manifest.key,
            )
        )
    say(msg("A zip cannot tell whether its release is in service."))


def require_migrated() -> None:
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    from apps.site.processes import require_whole

    require_whole()
    migrations = MigrationExecutor(connection)
    if migrations.migration_plan(migrations.loader.graph.leaf_nodes()):
        raise Refusal(msg("The database is empty or not migrated, so nothing was verified."))


def verify_database() -> None:
    from apps.site.cli.server import installation

    with installation():
        from apps.account_trail.comparing import account_faults
        from apps.facilities.models import AuditEntry
        from apps.review.integrity import database_faults
        from apps.review.keys import public_key
        from apps.review.models import Release, Revision
        from apps.site.key_acceptance import acceptances
        from apps.site.keys import key_faults

        require_migrated()
        advice = msg("If the server has run with other keys, see “balisverk keys accept”.")
        _stop_on([*database_faults(), *key_faults(), *account_faults()], advice)
        for notice in acceptances():
            say(notice)
        say(
            msg(
                "Intact. Audit entries: {entries}. Revisions: {revisions}. Releases: {releases}.",
                entries=AuditEntry.objects.count(),
                revisions=Revision.objects.count(),
                releases=Release.objects.count(),
            )
        )
        say(msg("The installation's public key is {key}.", key=str(public_key())))


def _stop_on(faults: Sequence[Message], advice: Message | None = None) -> None:
    for fault in faults:
        say(fault)
    if faults:
        if advice:
            say(advice)
        say(msg("NOT INTACT. Faults: {count}.", count=len(faults)))
        sys.exit(1)


def say(message: Message) -> None:
    click.echo(printable(str(message)))


def printable(text: str) -> str:
    """Text from a forged zip or database must not add lines or steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)

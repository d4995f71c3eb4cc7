"""The commands that save and restore a whole installation."""

import sys
from contextlib import ExitStack
from pathlib import Path

import click

from apps.site.backup import encryption
from apps.site.cli.plans import unusable
from apps.site.cli.server import installation
from apps.site.cli.verify import say, verify_database
from apps.site.database_encoding import require_utf8
from telegrams.messages import Refusal, msg


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Overwrite FILE, once the new backup is whole.")
@click.option("--encrypt-to", multiple=True, metavar="PUBLIC", help="A public age key. Repeatable.")
def backup(file: Path, replace: bool, encrypt_to: tuple[str, ...]) -> None:
    """Save the database and the keys in one file, also while the server runs.

    Whoever can read the file can sign releases, so encrypt it or keep it private. Exit status 1
    means that it was saved, but with keys that are not the database's.
    """
    with installation():
        from apps.facilities.key_files import missing_keys
        from apps.site.backup.saving import save
        from apps.site.backup.tables import applied_migrations
        from apps.site.keys import key_faults
        from apps.site.processes import require_whole

        recipients = list(map(encryption.recipient, encrypt_to))
        require_whole()
        if not applied_migrations():
            raise Refusal(msg("The database is empty, so there is nothing to save."))
        if missing := missing_keys():
            raise Refusal(
                msg("The data folder lacks {names}, so a backup would not be whole.", names=missing)
            )
        with unusable(file):
            if file.exists() and not (replace and file.is_file()):
                raise Refusal(msg("The file exists. Choose another name, or give --replace."))
            save(file, recipients)
        faults = list(key_faults())
    say(
        msg("Saved {file}, encrypted.", file=str(file))
        if recipients
        else msg("Saved {file}. It holds the signing key: keep it private.", file=str(file))
    )
    for fault in faults:
        click.echo(f"WARNING: {fault}", err=True)
        sys.exit(1)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Replace an installation, after saving it.")
@click.option(
    "--identity",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file with the private age key of an encrypted backup.",
)
def restore(file: Path, replace: bool, identity: Path | None) -> None:
    """Make this data folder and database what a backup holds, and verify the result.

    Exit status 1 means that it was restored, but had been altered before it was saved.
    """
    with unusable(identity or file):
        identities = encryption.identities_in(identity) if identity else []
    with installation(), file.open("rb") as source, ExitStack() as stack:
        from django.conf import settings

        from apps.site.backup import restoring
        from apps.site.backup.archive import Reader

        require_utf8()
        with unusable(file):
            reader = Reader(
                stack.enter_context(encryption.decrypted(source, identities, settings.DATA))
            )
        kept = restoring.restore(reader, replace)
    if kept:
        click.echo(str(msg("What was here before is saved as {file}.", file=str(kept))))
    click.echo(str(msg("Restored the backup of {time}.", time=reader.manifest.made)))
    verify_database()

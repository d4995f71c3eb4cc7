"""The commands that save and restore a whole installation."""

from pathlib import Path

import click

from apps.site.cli.plans import unusable
from apps.site.cli.server import installation
from apps.site.cli.verify import verify_database
from telegrams.messages import Refusal, msg


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Overwrite FILE, once the new backup is whole.")
def backup(file: Path, replace: bool) -> None:
    """Save the database and the keys in one file, also while the server runs.

    Whoever has the file can sign releases, so keep it private.
    """
    with installation():
        from apps.facilities.key_files import missing_keys
        from apps.site.backup.saving import save
        from apps.site.backup.tables import applied_migrations
        from apps.site.processes import require_whole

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
            save(file)
    done = msg("Saved {file}. It holds the signing key: keep it private.", file=str(file))
    click.echo(str(done))


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Replace an installation, after saving it.")
def restore(file: Path, replace: bool) -> None:
    """Make this data folder and database what a backup holds, and verify the result.

    Exit status 1 means that it was restored, but had been altered before it was saved.
    """
    with installation(), file.open("rb") as source:
        from apps.site.backup import restoring
        from apps.site.backup.archive import Reader

        with unusable(file):
            reader = Reader(source)
        kept = restoring.restore(reader, replace)
    if kept:
        click.echo(str(msg("What was here before is saved as {file}.", file=str(kept))))
    click.echo(str(msg("Restored the backup of {time}.", time=reader.manifest.made)))
    verify_database()

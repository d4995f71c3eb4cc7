"""The manual command."""

from pathlib import Path

import click

from apps.manual.building import write_site


@click.command()
@click.option(
    "--out",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to write to.",
)
def manual(out: Path) -> None:
    """Write this manual as a static site, which also opens straight from the disk."""
    try:
        count = write_site(out)
    except OSError as error:
        raise click.BadParameter(
            f"{error.filename}: {error.strerror}", param_hint="--out"
        ) from None
    click.echo(f"Wrote {count} files. Open {out / 'index.html'}")

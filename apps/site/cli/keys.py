"""The commands that show, change and mend the installation's keys."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from apps.site.backup.encryption import new_identity
from apps.site.cli.plans import unusable
from apps.site.cli.server import installation
from apps.site.cli.verify import printable, require_migrated, say, trusted_key, verify_database
from telegrams.messages import Refusal, msg
from telegrams.release.keys import SigningKey

if TYPE_CHECKING:
    from apps.accounts.models import User
    from apps.site.key_acceptance import Discrepancies

_BY = click.option("--by", required=True, metavar="ACCOUNT", help="The administrator who does it.")
_REASON = click.option("--reason", required=True, help="Why. It goes into the audit trail.")


@click.group()
def keys() -> None:
    """Show, change and mend the keys that sign releases and seal the audit trail."""


@keys.command()
def show() -> None:
    """Print the public key, and those that came before it."""
    with _installation():
        from apps.facilities.keyring import own_keys
        from apps.review.keys import public_key

        say(msg("The installation's public key is {key}.", key=str(public_key())))
        for former in own_keys().former:
            say(msg("A former key is {key}.", key=str(former)))


@keys.command()
@_BY
@_REASON
@click.option("--compromised", is_flag=True, help="No handset follows by the old key's signature.")
def rotate(by: str, reason: str, compromised: bool) -> None:
    """Replace the signing key and the seal key, also while the server runs."""
    with _installation():
        from apps.site import key_changes

        key = str(key_changes.rotate(_administrator(by), _reason(reason), compromised))
    say(msg("The installation's public key is {key}.", key=key))
    if compromised:
        say(msg("Each handset folder must be given it: handset sync --new-key {key}", key=key))
    say(msg("Make a backup now. The earlier ones hold the old keys."))


@keys.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def history(file: Path) -> None:
    """Write the key history, with which `verify` checks a release of another key. It is public."""
    with _installation():
        from apps.review.models import Package
        from apps.review.releasing import key_history

        content = key_history(Package.objects.order_by("pk")).model_dump_json(indent=1)
    with unusable(file), file.open("x", encoding="utf-8") as target:
        target.write(content + "\n")


@keys.command("for-backups")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def for_backups(file: Path) -> None:
    """Write a private key for encrypted backups, and print its public key. Run it anywhere."""
    with unusable(file):
        click.echo(new_identity(file))


@keys.command()
@_BY
@_REASON
@click.option(
    "--other-keys",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The data folder that was used by mistake. Only what its keys made is accepted.",
)
@click.option("--signed-by", multiple=True, metavar="PUBLIC", help="A lost key that you trust.")
@click.option("--confirm", metavar="CODE", help="The code that a run without it printed.")
def accept(
    by: str, reason: str, other_keys: Path | None, signed_by: tuple[str, ...], confirm: str | None
) -> None:
    """Go on after work with wrong or lost keys. Without --confirm it only shows what it would do.

    Exit status 1 means that something awaits --confirm, or that faults are left after it.
    """
    signers, other_seal = tuple(map(trusted_key, signed_by)), None
    with _installation():
        from apps.facilities import key_files
        from apps.site import key_acceptance

        user, reason = _administrator(by), _reason(reason)
        if other_keys:
            with key_files.keys_from(other_keys), unusable(other_keys):
                other_seal, seed = map(key_files.read_key, key_files.NAMES)
                try:
                    signers += (SigningKey(seed).public,)
                except ValueError:
                    raise Refusal(msg("Its signing key is not 64 hex digits.")) from None
        if not (found := key_acceptance.discrepancies(other_seal, signers)):
            say(msg("There is nothing to accept."))
        elif confirm is None:
            _show(found)
            sys.exit(1)
        else:
            key_acceptance.accept(user, reason, confirm, other_seal, signers)
    verify_database()


def _show(found: "Discrepancies") -> None:
    from apps.facilities.models import Facility
    from apps.facilities.seals import instant
    from apps.facilities.witness import INSTALLATION

    names = dict(Facility.objects.values_list("pk", "name"))
    names[INSTALLATION] = str(msg("The installation"))
    if found.entries:
        say(msg("These audit entries do not fit the seal key. They would count as they stand:"))
    for each in found.entries:
        where = f"{names[each.facility_id or INSTALLATION]} {each.number}"
        what = f"{each.action} {each.section} {each.label}"
        click.echo(printable(f"  {where}  {instant(each.time)}  {each.person}  {what}"))
    if found.lost:
        say(msg("These audit entries were witnessed, and would be given up as lost:"))
    for line in found.lost:
        click.echo(printable(f"  {names.get(line.facility, line.facility)} {line.number}"))
    for key in found.signers:
        say(msg("What the key {key} has signed would count.", key=str(key)))
    if found.foreign:
        say(
            msg(
                "WARNING: these keys are not this database's, and would take the place of its "
                "own. If those still exist, put them back instead."
            )
        )
    say(msg("Nothing was changed. To accept this, add --confirm {code}", code=found.code))


@contextmanager
def _installation() -> Iterator[None]:
    with installation():
        require_migrated()
        yield


def _administrator(name: str) -> "User":
    from apps.accounts.models import User

    if user := User.objects.filter(username=name, is_superuser=True, is_active=True).first():
        return user
    raise Refusal(msg("{name} is not an administrator's open account.", name=ascii(name)))


def _reason(given: str) -> str:
    from apps.review.texts import line

    return line(given, msg("Reason"))

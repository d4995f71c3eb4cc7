from getpass import getpass, getuser
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.accounts import history
from apps.accounts.models import User


class Command(BaseCommand):
    """Takes the place of Django's own, which would not write the audit trail."""

    help = "Set an account's password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", nargs="?", help="Your own name on this machine if absent.")
        parser.add_argument("--database", choices=["default"], default="default")

    def handle(self, *_: Any, **options: Any) -> str:
        name = options["username"] or getuser()
        if (account := User.objects.filter(username=name).first()) is None:
            raise CommandError(f"user '{name}' does not exist")
        if account.uses_provider:
            raise CommandError(f"{name} uses single sign-on. Run reset_sign_in first.")
        for _attempt in range(3):
            password, again = getpass("Password: "), getpass("Password (again): ")
            try:
                if password != again:
                    raise ValidationError("Passwords do not match. Please try again.")
                validate_password(password, account)
            except ValidationError as error:
                self.stderr.write("\n".join(error.messages))
            else:
                history.set_password(history.COMMAND_LINE, account, password, "set")
                return f"Password changed successfully for user '{name}'"
        raise CommandError(f"Aborting password change for user '{name}' after 3 attempts")

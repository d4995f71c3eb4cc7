from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction

from apps.accounts import history, identities, second_factor
from apps.accounts.models import User


class Command(BaseCommand):
    help = "Remove an account's second factor and single sign-on, when no administrator can."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    @transaction.atomic
    def handle(self, *_: Any, **options: Any) -> str:
        name = options["username"]
        if (account := User.objects.filter(username=name).first()) is None:
            raise CommandError(f"user '{name}' does not exist")
        second_factor.remove(history.COMMAND_LINE, account)
        if account.subject:
            identities.connect(history.COMMAND_LINE, account, "")
        more = "" if account.has_usable_password() else " Give it a password with changepassword."
        return f"{name} has no second factor and no single sign-on.{more}"

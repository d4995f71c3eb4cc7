from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.account_trail.adopting import adopt_account
from apps.accounts.models import User


class Command(BaseCommand):
    help = "Put an account in the audit trail as it is now, with its roles and tokens."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *_: Any, **options: Any) -> str:
        name = options["username"]
        if (account := User.objects.filter(username=name).first()) is None:
            raise CommandError(f"user '{name}' does not exist")
        adopt_account(account)
        return f"{name} is in the audit trail."

from django.apps import AppConfig


class AccountTrailConfig(AppConfig):
    name = "apps.account_trail"

    def ready(self) -> None:
        from apps.account_trail.writing import write
        from apps.accounts.history import happened

        happened.connect(write)

from django.apps import AppConfig

from apps.facilities import lookups


class FacilitiesConfig(AppConfig):
    name = "apps.facilities"

    def ready(self) -> None:
        lookups.register()

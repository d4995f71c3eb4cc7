import importlib

from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate


class SiteConfig(AppConfig):
    name = "apps.site"

    def ready(self) -> None:
        from apps.site.keys import make_first_keys

        importlib.import_module("apps.site.celery")
        importlib.import_module("apps.site.logs")
        post_migrate.connect(make_first_keys, apps.get_app_config("facilities"))

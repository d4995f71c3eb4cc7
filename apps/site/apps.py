import importlib

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "apps.site"

    def ready(self) -> None:
        importlib.import_module("apps.site.celery")

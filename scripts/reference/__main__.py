import os
import tempfile

import django

from scripts.reference import FOLDER, PAGES, page

with tempfile.TemporaryDirectory() as folder:
    os.environ.update(BALISVERK_DATA=folder, DJANGO_SETTINGS_MODULE="apps.site.settings")
    django.setup()
    for name in PAGES:
        (FOLDER / name).write_text(page(name), "utf-8")

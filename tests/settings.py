"""The product's settings, in a throwaway data folder. TEST_ON_POSTGRES switches to PostgreSQL."""

import atexit
import os
import shutil
import tempfile

os.environ["BALISVERK_DATA"] = tempfile.mkdtemp(prefix="balisverk-test-")
atexit.register(shutil.rmtree, os.environ["BALISVERK_DATA"], ignore_errors=True)
os.environ.pop("REDIS_URL", None)
os.environ["DATABASE_URL"] = (
    os.environ["TEST_POSTGRES_URL"] if os.environ.get("TEST_ON_POSTGRES") else ""
)

from apps.site.settings import *  # noqa: E402, F403

# A file, not memory, so that threads see SQLite's real locking.
DATABASES["default"]["TEST"] = {  # noqa: F405
    "NAME": f"balisverk_test_{os.getpid()}" if os.environ["DATABASE_URL"] else DATA / "test.sqlite3"  # noqa: F405
}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

import pytest

from tests.servers import Installation

PROBE = """
from django.db import connection
print(*connection.cursor().execute("PRAGMA journal_mode").fetchone(), connection.transaction_mode)
"""


@pytest.mark.parametrize("url", ["", "sqlite:///{folder}/own.sqlite3"])
def test_sqlite_locks_as_a_transaction_begins_however_it_is_named(tmp_path, url):
    installation = Installation(tmp_path, DATABASE_URL=url.format(folder=tmp_path))
    result = installation.run("manage", "shell", "--no-imports", "--command", PROBE)
    assert result.stdout.split() == ["wal", "IMMEDIATE"], result.stderr

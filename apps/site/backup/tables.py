"""Rows as lines of JSON, spelled alike for every database and exact to the microsecond and byte.

The models are those that the applied migrations describe, not those of the running code. So a
database can be saved before it is migrated, and rows go back into the tables they came from.
"""

import base64
import datetime
import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

from apps.site.backup.archive import TABLES
from telegrams.messages import Refusal, msg

Migration = tuple[str, str]
Table = type[models.Model]

BATCH_BYTES = 2**22


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def nodes_of(migrations: Iterable[Migration]) -> list[Migration]:
    """Refuses those of a later version, whose columns this one would silently drop."""
    loader = MigrationLoader(connection)
    given = set(migrations)
    replaced = {each for squashed in loader.replacements.values() for each in squashed.replaces}
    for app, name in sorted(given - loader.graph.nodes.keys() - replaced):
        raise Refusal(
            msg(
                "The migration {name} is from a later version of Balisverk. Use that version.",
                name=ascii(f"{app}.{name}"),
            )
        )
    return sorted(given & loader.graph.nodes.keys())


def tables_after(migrations: Iterable[Migration]) -> dict[str, Table]:
    """By the name of their member in a backup."""
    state = MigrationLoader(connection).project_state(nodes_of(migrations))
    found = state.apps.get_models(include_auto_created=True)
    return {
        f"{TABLES}{table._meta.db_table}.jsonl": table
        for table in sorted(found, key=lambda table: table._meta.db_table)
        if table._meta.managed and not table._meta.proxy
    }


def columns_of(table: Table) -> "dict[str, models.Field[Any, Any]]":
    fields = table._meta.local_concrete_fields
    return {field.attname: field for field in fields if not field.generated}


def lines_of(table: Table) -> Iterator[bytes]:
    columns = columns_of(table)
    bulky = any(isinstance(field, models.BinaryField) for field in columns.values())
    for row in (
        table._base_manager.order_by("pk").values_list(*columns).iterator(4 if bulky else 200)
    ):
        yield json.dumps(row, default=_spelled, separators=(",", ":")).encode() + b"\n"


def load(table: Table, names: list[str], lines: Iterable[bytes]) -> None:
    """Plain SQL, since the ORM would stamp `auto_now` columns anew."""
    columns, quote = columns_of(table), connection.ops.quote_name
    if sorted(names) != sorted(columns):
        raise Refusal(
            msg(
                "The table {name} does not fit this version's migrations.",
                name=table._meta.db_table,
            )
        )
    readers = [_reader(columns[name]) for name in names]
    listed = ", ".join(quote(str(columns[name].column)) for name in names)
    marks = ", ".join("%s" for _ in names)
    insert = f"INSERT INTO {quote(table._meta.db_table)} ({listed}) VALUES ({marks})"
    with connection.cursor() as cursor:
        for batch in _batches(lines):
            rows = (zip(readers, json.loads(line), strict=True) for line in batch)
            cursor.executemany(insert, [[read(value) for read, value in row] for row in rows])


def _spelled(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)


def _reader(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    """`to_python` reads all that `_spelled` writes, base64 included."""

    def read(value: Any) -> Any:
        if value is None and not field.null and isinstance(field, models.JSONField):
            return "null"
        return field.get_db_prep_save(field.to_python(value), connection)

    return read


def _batches(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        size += len(line)
        if size > BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch

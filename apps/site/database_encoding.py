"""Refuses a PostgreSQL database that cannot hold every name."""

from django.db import connection

from telegrams.messages import Refusal, msg


def require_utf8() -> None:
    """`backup` does not ask, since it is the way out of such a database."""
    if connection.vendor != "postgresql":
        return
    connection.ensure_connection()
    if (encoding := connection.connection.info.parameter_status("server_encoding")) != "UTF8":
        raise Refusal(
            msg(
                "The database has the encoding {encoding}, and must have UTF8. Make one with "
                "“createdb --encoding=UTF8 --locale=C.UTF-8 --template=template0 NAME”. If this "
                "one holds work, move it with “balisverk backup” and “balisverk restore”.",
                encoding=encoding,
            )
        )

"""The balisverk command with a gate, so that a fault can strike at an exact point of a job.

The first thread to run a statement that holds the text in the file `gate` renames that file to
`held`, and stands still until `held` is gone. The link `holder` names its process.
"""

import os
import time
from pathlib import Path

from django.db.backends.signals import connection_created

from apps.site.cli import main

GATE, HELD, HOLDER = Path("gate"), Path("held"), Path("holder")


def gated(execute, sql, *arguments):
    result = execute(sql, *arguments)
    try:
        if GATE.read_text() not in sql:
            return result
        GATE.rename(HELD)
    except FileNotFoundError:
        return result
    HOLDER.unlink(missing_ok=True)
    HOLDER.symlink_to(str(os.getpid()))
    while HELD.exists():
        time.sleep(0.05)
    return result


def install(connection, **_):
    if gated not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, gated)


# A job process imports this module too, under another name.
connection_created.connect(install)

if __name__ == "__main__":
    main()

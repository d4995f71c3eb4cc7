"""The page of the roles that a Eurobalise group can have."""

from collections.abc import Iterator

from apps.manual.topics import rule_anchor
from scripts.reference.markdown import code, table
from telegrams.derive.etcs.roles import ROLES

_HEAD = """# Roles of a Eurobalise group

A group's packets follow from its roles; see [ERTMS](../designer/ertms.md). The keys are those
of a role in the plan file. A role that is `switchable` needs an `input`, except under an
interlocking."""


def blocks() -> Iterator[str]:
    yield _HEAD
    rows = []
    for name, role in ROLES.items():
        short = f"; with `short` it needs {code(*role.short_needs)}" if role.short_needs else ""
        clause = f"[{role.clause}](rules.md#{rule_anchor(role.clause)})"
        purpose = f"{role.title}. {role.description}"
        rows.append((code(name), purpose, clause, code(*role.needs), code(*role.allows) + short))
    yield table(("Role", "Purpose", "Clause", "Needs", "May have"), rows)

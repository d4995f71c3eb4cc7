"""The page of the roles that a person can have in a facility."""

from collections.abc import Iterator

from django.utils import translation

from apps.accounts.models import DUTIES, Role
from scripts.reference.markdown import code, table

_HEAD = """# Roles of people

An administrator [gives these roles](../operator/people.md) for one facility at a time, and a
person can have several. [REST routes](rest-routes.md) names the role for each single step, and
[reviewing](../review-and-field/review.md#who-may-sign) says when a role is not enough."""


def blocks() -> Iterator[str]:
    yield _HEAD
    with translation.override("sv"):
        swedish = {role: str(role.label) for role in Role}
    rows = [(role.label, swedish[role], code(role.value), DUTIES[role]) for role in Role]
    yield table(("Role", "In Swedish", "In REST", "What the person does"), rows)

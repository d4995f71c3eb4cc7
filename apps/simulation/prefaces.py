"""The parts of the report that only a person can write (K161199, items 4, 6 and 7)."""

from apps.accounts.models import Role, User
from apps.facilities.models import Facility
from apps.review import texts, trail
from apps.simulation.models import Preface
from telegrams.messages import Message, Refusal, msg


def preface_of(user: User, facility: Facility, version: int) -> dict[str, str]:
    """A statement is never printed over another's name, or about another version of the draft."""
    row = Preface.objects.filter(facility=facility).first()
    if row is None:
        return {}
    own = (row.user_id, row.draft_version) == (user.pk, version)
    statement = row.statement if own else ""
    return {"equipment": row.equipment, "limits": row.limits, "statement": statement}


def write_preface(
    user: User, facility: Facility, version: int, *, equipment: str, limits: str, statement: str
) -> None:
    """`version` is the facility's when the user looked."""
    with trail.acting(user, facility, Role.DESIGNER):
        if statement and version != facility.version:
            raise Refusal(
                msg("The draft has changed since you opened the page. Check your statement again.")
            )
        values = {
            "user": user,
            "draft_version": facility.version,
            "equipment": optional(equipment, msg("ATC equipment")),
            "limits": optional(limits, msg("Limits of the simulation")),
            "statement": optional(statement, msg("Statement")),
        }
        Preface.objects.update_or_create(facility=facility, defaults=values)


def optional(text: str, what: Message) -> str:
    return texts.paragraph(text, what) if text.strip() else ""

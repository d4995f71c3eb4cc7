"""Finds accounts, roles and tokens that are not as the sealed trail left them.

Of an account that is older than the trail, only what the trail tells of can be judged.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from apps.accounts import history
from apps.accounts.models import Membership, User
from apps.api.models import Token
from apps.facilities import audit
from apps.facilities.models import AuditEntry
from apps.handsets.models import Device
from telegrams.messages import Message, msg

_TOKENS: dict[str, type[Token | Device]] = {
    history.API_TOKENS: Token,
    history.HANDSET_TOKENS: Device,
}


@dataclass
class RecordedAccount:
    """What the trail says of one account. It is `whole` if the trail saw it created."""

    whole: bool = False
    facts: history.Facts = field(default_factory=dict)
    roles: dict[int, list[str]] = field(default_factory=dict)
    tokens: dict[tuple[str, int], history.Facts] = field(default_factory=dict)


def account_faults() -> list[Message]:
    """Safe while people work: a change between two queries is not there on the second look."""
    first = {str(fault) for fault in _faults()}
    return [fault for fault in _faults() if str(fault) in first] if first else []


def _faults() -> Iterator[Message]:
    for name, recorded in _recorded().items():
        if (account := User.objects.filter(username=name).first()) is None:
            yield msg("The account {name} is in the audit trail, but is gone.", name=name)
            continue
        facts = history.facts_of(account)
        if altered := [key for key, value in recorded.facts.items() if facts.get(key) != value]:
            yield msg(
                "The account {name} differs from the audit trail in {fields}.",
                name=name,
                fields=", ".join(altered),
            )
        yield from _role_faults(account, recorded)
        yield from _token_faults(account, recorded)


def _recorded() -> dict[str, RecordedAccount]:
    """An altered entry may hold anything; its seal shows that, so here it is only skipped."""
    found: dict[str, RecordedAccount] = defaultdict(RecordedAccount)
    entries = audit.installation_trail().values_list("section", "label", "action", "after")
    for section, name, action, after in entries.iterator():
        match section, after:
            case history.ACCOUNTS, dict():
                found[name].whole |= action == AuditEntry.Action.CREATED
                found[name].facts |= after
            case history.ROLES, {"facility": int(facility), "roles": roles}:
                found[name].roles[facility] = roles
            case _, {"token": int(number)} if section in _TOKENS and after:
                found[name].tokens[section, number] = after
    return found


def _role_faults(account: User, recorded: RecordedAccount) -> Iterator[Message]:
    held = defaultdict(list)
    for facility, role in Membership.objects.filter(user=account).values_list("facility", "role"):
        held[facility].append(role)
    for facility in sorted({*recorded.roles, *(held if recorded.whole else ())}):
        if sorted(held[facility]) != recorded.roles.get(facility):
            yield msg(
                "The roles of {name} in facility {number} differ from the audit trail.",
                name=account.username,
                number=facility,
            )


def _token_faults(account: User, recorded: RecordedAccount) -> Iterator[Message]:
    held = {
        (section, token.pk): token.facts()
        for section, model in _TOKENS.items()
        for token in model.objects.filter(user=account)
    }
    for key in sorted({*recorded.tokens, *(held if recorded.whole else ())}):
        if held.get(key) != recorded.tokens.get(key):
            yield msg(
                "Token {number} of {name} differs from the audit trail.",
                name=account.username,
                number=f"{_TOKENS[key[0]].prefix}{key[1]}",
            )

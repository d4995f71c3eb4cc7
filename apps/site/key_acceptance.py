"""The way on after work with the wrong keys: an administrator answers for what they sealed.

Nothing is rewritten or hidden. The entries get a later seal, and a signed statement in the
installation's trail, and an entry in each facility's, say who accepted which of them and why.
A signature never comes to count by this, unless a key that the administrator names has made it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction

from apps.accounts.models import User
from apps.facilities import audit, keyring, seals, witness
from apps.facilities.models import AuditEntry, Facility
from apps.review.restores import restore_event
from apps.site import key_changes
from telegrams.hashing import hash_of
from telegrams.messages import Message, Refusal, msg
from telegrams.release.keys import PublicKey

ACCEPTED = AuditEntry.Action.ACCEPTED


@dataclass(frozen=True)
class Discrepancies:
    """All that an acceptance would cover."""

    foreign: bool
    """Whether the data folder's keys would become the installation's."""
    entries: list[AuditEntry]
    lost: list[witness.WitnessLine]
    signers: tuple[PublicKey, ...]
    code: str
    """Names exactly this, so that nothing is accepted that the administrator has not seen."""

    def __bool__(self) -> bool:
        return bool(self.foreign or self.entries or self.lost or self.signers)


def discrepancies(other_seal: str | None, signers: tuple[PublicKey, ...]) -> Discrepancies:
    """With the other seal key at hand, only the entries that it has sealed are covered."""
    keys, lost = keyring.folder_keys(), witness.lost_lines()
    entries = [
        each
        for each in key_changes.all_entries()
        if not seals.holds(each, keys.seal)
        and (other_seal is None or seals.holds(each, other_seal))
    ]
    new = tuple(each for each in signers if each not in (keys.signing.public, *keys.former))
    seen = [[seals.later_seal_of(each, keys.seal) for each in entries], lost, list(map(str, new))]
    code = hash_of([str(keys.signing.public), *seen])[:12]
    return Discrepancies(not keys.own, entries, lost, new, code)


def accept(
    user: User, reason: str, code: str, other_seal: str | None, signers: tuple[PublicKey, ...]
) -> None:
    with transaction.atomic():
        facilities = {each.pk: each for each in Facility.objects.select_for_update().order_by("pk")}
        keyring.exclude_writers()
        found = discrepancies(other_seal, signers)
        if found.code != code:
            raise Refusal(msg("The code is not that of what would be accepted now. Look again."))
        key_changes.seal_again(found.entries, keyring.folder_keys().seal)
        numbers: dict[int, list[int]] = defaultdict(list)
        for each in found.entries:
            numbers[each.facility_id or witness.INSTALLATION].append(each.number)
        lost = Counter(line.facility for line in found.lost)
        details = {
            "reason": reason,
            "entries": {str(pk): spans(each) for pk, each in numbers.items()},
            "lost": {str(pk): count for pk, count in lost.items()},
            "signers": list(map(str, found.signers)),
            "other_keys_seen": other_seal is not None,
            "code": code,
        }
        statement = key_changes.state_keys(ACCEPTED, user, details, found.signers)
        for pk in sorted((numbers.keys() | lost.keys()) & facilities.keys()):
            accepted = spans(numbers.get(pk, []))
            facts = {"reason": reason, "entries": accepted, "lost": lost[pk]}
            label = f"{accepted[:60] or '–'}: {reason}"[:200]
            event = audit.Event(
                ACCEPTED, keyring.SECTION, label, after=facts | {"proof": statement.proof}
            )
            audit.record(user, facilities[pk], [event])
        if lost:
            # The database has gone back in time, by other means than `restore`.
            audit.record_installation(user, [restore_event(reason, dict.fromkeys(lost, 0))])
    witness.mark(found.lost, witness.GIVEN_UP)


def acceptances() -> Iterator[Message]:
    """Return a notice of each acceptance, for `verify` to print for ever after."""
    for entry in audit.installation_trail().filter(section=keyring.SECTION, action=ACCEPTED):
        yield msg(
            "NOTE: on {day}, {person} accepted what the keys could not verify (entry {number} of "
            "the installation): {reason}",
            day=entry.time.date().isoformat(),
            person=entry.person,
            number=entry.number,
            reason=keyring.KeyStatement.model_validate(entry.after).details["reason"],
        )


def spans(numbers: list[int]) -> str:
    """Return rising numbers as text, such as "3-5, 9"."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)

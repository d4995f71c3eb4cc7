"""How much was proven, read from the findings that say so.

A job, a revision and a simulation all store their findings, so each has the summary of its own
check and of no later one.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from telegrams.findings import Finding
from telegrams.messages import Message, joined, msg
from telegrams.printouts.document import Block, Paragraph, Values
from telegrams.rules.proofs import NOT_JUDGED, TALLY

RULES = (TALLY, NOT_JUDGED)
"""Those whose findings the summary is made of."""
SYSTEMS = ("ATC", "ERTMS")

NO_PROOF = msg(
    "Nothing is proven. Either the plan gave nothing to prove, or it was checked by a Balisverk "
    "that had no proof."
)


@dataclass(frozen=True)
class SystemSummary:
    """The claims of one system. `gaps` are the findings that say what is missing."""

    system: str
    proven: int = 0
    refuted: int = 0
    not_judged: int = 0
    gaps: tuple[Finding, ...] = ()

    @property
    def claims(self) -> int:
        return self.proven + self.refuted + self.not_judged

    @property
    def text(self) -> Message:
        if not self.claims:
            return msg("The plan gives nothing to prove.")
        return msg(
            "Proven: {proven} of {claims} claims. Refuted: {refuted}. Not judged: {open}.",
            proven=self.proven,
            claims=self.claims,
            refuted=self.refuted,
            open=self.not_judged,
        )

    @property
    def missing(self) -> list[Message]:
        """What stands in the way, each thing once and without its objects."""
        causes = (dict(each.message.parameters)["missing"] for each in self.gaps)
        return list(dict.fromkeys(each for each in causes if isinstance(each, Message)))


@dataclass(frozen=True)
class ProofSummary:
    systems: tuple[SystemSummary, ...] = ()
    """Empty if the check holds no proof."""

    @classmethod
    def of(cls, findings: Iterable[Finding]) -> "ProofSummary":
        said = [(each, dict(each.message.parameters)) for each in findings if each.rule in RULES]
        tallies = {str(facts["system"]): facts for each, facts in said if each.rule == TALLY}
        if not tallies:
            return cls()
        systems = []
        for system in dict.fromkeys([*SYSTEMS, *tallies]):
            counts = tallies.get(system, {})
            proven, refuted, left = (
                int(str(counts.get(key, 0))) for key in ("proven", "refuted", "open")
            )
            gaps = (f for f, facts in said if "missing" in facts and facts.get("system") == system)
            systems.append(SystemSummary(system, proven, refuted, left, tuple(gaps)))
        return cls(tuple(systems))

    @property
    def absence(self) -> Message | None:
        return None if self.systems else NO_PROOF

    def blocks(self) -> Iterator[Block]:
        """The lines that a printed report leads with."""
        if not self.systems:
            yield Paragraph(NO_PROOF)
            return
        yield Values(
            tuple(
                (msg("Proof, {system}", system=e.system), joined([e.text, *_missing(e)], "\n"))
                for e in self.systems
            )
        )


def _missing(summary: SystemSummary) -> list[Message]:
    return [msg("Not judged because: {cause}", cause=each) for each in summary.missing]

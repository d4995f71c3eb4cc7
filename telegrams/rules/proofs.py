"""Makes rules of a proof, so that its answers are findings of every check."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import replace

from telegrams.derive.design import Design
from telegrams.findings import Finding, Remark, info
from telegrams.messages import msg
from telegrams.proof.answers import Proof, Property, Refutation
from telegrams.rules.registry import RuleSet, all_rules, rule

TALLY, NOT_JUDGED = "BV/proof", "BV/not-judged"

_PROVERS: list[Callable[[Design], Proof]] = []
_REFUTABLE: set[str] = set()


def declare_proof(
    prove: Callable[[Design], Proof], properties: Sequence[Property], rule_set: RuleSet
) -> None:
    """Declare one rule for each property. `prove` must keep its result, by `per_design`."""
    _PROVERS.append(prove)
    _declare_summary(prove, rule_set)
    _REFUTABLE.update(name for each in properties for name in (each.rule, each.abroad) if name)
    for claim in properties:

        def refuted(design: Design, claim: Property = claim) -> Iterator[Remark]:
            return (each.remark for each in prove(design).refutations(claim))

        firm = not claim.waivable
        rule(
            claim.rule,
            claim.title,
            abroad=claim.abroad,
            firm=firm,
            modelled=not firm,
            rule_set=rule_set,
        )(refuted)


def proofs(design: Design) -> list[Proof]:
    """Of the systems that the plan gives anything to prove."""
    all_rules()
    found = (prove(design) for prove in _PROVERS)
    return sorted((each for each in found if each.total.claims), key=lambda each: each.system)


def refutations_by_cell(design: Design) -> dict[tuple[str, str, str, str], Refutation]:
    """By the rule, section, object and field of each one's finding."""
    return {
        (rule_id, each.remark.item.section, each.remark.item.label, each.remark.field): each
        for proof in proofs(design)
        for each in proof.refutations()
        for rule_id in (each.claim.rule, each.claim.abroad)
        if rule_id
    }


def refutable() -> Set[str]:
    """The ids under which refutations are reported."""
    all_rules()
    return _REFUTABLE


def tally_first(findings: Iterable[Finding]) -> list[Finding]:
    """Those that say how much was proven, and then the others in their order."""
    return sorted(findings, key=lambda each: each.rule != TALLY)


def _declare_summary(prove: Callable[[Design], Proof], rule_set: RuleSet) -> None:
    @rule(TALLY, msg("The check says how much was proven"), rule_set=rule_set)
    def how_much(design: Design) -> Iterator[Remark]:
        proof = prove(design)
        if (total := proof.total).claims:
            message = msg(
                "{system}: {proven} of {claims} claims are proven, {refuted} refuted and {open} "
                "not judged.",
                system=proof.system,
                proven=total.proven,
                claims=total.claims,
                refuted=total.refuted,
                open=total.not_judged,
            )
            yield info(design.plan, "", message)

    @rule(NOT_JUDGED, msg("What the proof cannot judge is named"), rule_set=rule_set)
    def what_is_missing(design: Design) -> Iterator[Remark]:
        proof = prove(design)
        for gap in proof.gaps() if proof.total.claims else ():
            # The text does not show the system, but a summary of stored findings needs it.
            facts = dict(gap.message.parameters, system=proof.system)
            yield replace(gap, message=msg(gap.message.template, **facts))

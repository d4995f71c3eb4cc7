from dataclasses import replace

from telegrams.derive.design import derive
from telegrams.messages import Message
from telegrams.reports.proof_summary import ProofSummary
from telegrams.rules.engine import check
from telegrams.rules.proofs import proofs
from tests.atc_line import line
from tests.plans import changed, hillared, plan_of


def test_stored_findings_give_the_figures_of_the_proofs():
    design = derive(plan_of(hillared()))
    stored = [replace(f, message=Message.from_json(f.message.to_json())) for f in check(design)]
    systems = ProofSummary.of(stored).systems
    assert [each.system for each in systems] == ["ATC", "ERTMS"]
    for summary, proof in zip(systems, proofs(design), strict=True):
        assert (summary.proven, summary.not_judged, summary.refuted) == proof.total
        assert len(summary.gaps) == len(list(proof.gaps()))


def test_what_is_missing_is_named_under_its_own_system():
    design = derive(plan_of(changed(line(), "tracks.0.speeds", [])))
    atc, ertms = ProofSummary.of(check(design)).systems
    assert atc.not_judged
    assert "The track has no line speeds." in map(str, atc.missing)
    assert (str(ertms.text), ertms.missing) == ("The plan gives nothing to prove.", [])


def test_a_check_without_a_proof_says_so():
    [block] = ProofSummary.of([]).blocks()
    assert str(block.text).startswith("Nothing is proven.")

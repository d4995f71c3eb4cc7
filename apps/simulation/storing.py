"""Turns a result into rows and documents, and stores them."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from apps.facilities import audit
from apps.facilities.rows import BATCH
from apps.jobs.models import Job
from apps.review.models import Revision
from apps.simulation.models import Document, Run, Simulation, key_of
from telegrams.findings import Finding, Severity
from telegrams.hashing import sha256
from telegrams.messages import joined, msg
from telegrams.proof.atc import claims as atc_claims
from telegrams.proof.etcs import claims as etcs_claims
from telegrams.simulation import run as results
from telegrams.simulation.journey import NOT_JUDGED

_ADVICE = {each.rule for each in (*atc_claims.CLAIMS, *etcs_claims.ALL) if each.advice}


class UnstoredSimulation:
    """A simulation that has been run and not yet stored."""

    def __init__(
        self, result: results.Simulation, files: Mapping[str, bytes], texts: Mapping[str, str]
    ) -> None:
        self.result, self.files, self.texts = result, files, dict(texts)

    @property
    def findings(self) -> list[Finding]:
        """For the job: those of the plan, and then those of the runs."""
        result = self.result
        return [*dict.fromkeys([*result.findings, *result.proof]), *findings_of(result.runs)]

    def store(
        self, job: Job, version: int, *, standard: bool, revision: Revision | None = None
    ) -> Simulation:
        result = self.result
        cases = [each.case for each in result.runs] + [each.case for each in result.refused]
        simulation = Simulation.objects.create(
            facility=job.facility,
            revision=revision,
            job=job,
            user=job.user,
            person=audit.person(job.user),
            draft_version=version,
            standard=standard,
            first_route=cases[0].route if cases else "",
            run_count=len(result.runs),
            refused_count=len(result.refused),
            summary=result.model_copy(update={"runs": ()}).to_json(),
            particulars=self.texts,
            **_tally([*result.findings, *(f for run in result.runs for f in run.findings)]),
        )
        runs = (
            Run(
                simulation=simulation,
                number=number,
                key=key_of(run.case),
                route=run.case.route,
                **_tally(run.findings),
                **_hashed(run.model_dump_json().encode()),
            )
            for number, run in enumerate(result.runs, 1)
        )
        Run.objects.bulk_create(runs, BATCH)
        documents = (
            Document(simulation=simulation, name=name, **_hashed(content))
            for name, content in self.files.items()
        )
        Document.objects.bulk_create(documents, BATCH)
        return simulation


def findings_of(runs: Iterable[results.Run]) -> Iterator[Finding]:
    """For a list that mixes runs: each message begins with its route and train."""
    for run in runs:
        name = f"{run.case.route} ({run.train.name})"
        for each in run.findings:
            yield replace(each, message=joined([name, each.message], ": "))


def warnings_of(runs: Iterable[results.Run]) -> list[Finding]:
    """What a reviewer must accept of these runs, each once whatever trains it came with.

    A run gives the proof's advice as information. Here it is a warning, worded as in the check,
    so that what both have found is accepted once.
    """
    found: dict[Finding, None] = {}
    for run in runs:
        for each in run.findings:
            if each.rule in _ADVICE and each.severity is Severity.INFO:
                found[replace(each, severity=Severity.WARNING)] = None
            elif each.severity is Severity.WARNING:
                message = msg(
                    "In the simulation of {route}: {warning}",
                    route=run.case.route,
                    warning=each.message,
                )
                found[replace(each, message=message)] = None
    return list(found)


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    """The same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def archive_of(simulation: Simulation) -> io.BytesIO:
    return io.BytesIO(zipped((d.name, d.read()) for d in simulation.documents.order_by("pk")))


def _tally(findings: Sequence[Finding]) -> dict[str, int]:
    return {
        "errors": sum(each.severity is Severity.ERROR for each in findings),
        "warnings": sum(each.severity is Severity.WARNING for each in findings),
        "unjudged": sum(each.rule == NOT_JUDGED for each in findings),
    }


def _hashed(content: bytes) -> dict[str, Any]:
    return {"content": content, "digest": sha256(content)}

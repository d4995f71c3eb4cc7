"""Builds a draft's code files, with other workers' help, and generates only the new ones."""

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.rows import tables
from apps.jobs import artifact_cache
from apps.jobs.kinds import Part
from apps.jobs.models import Job
from apps.jobs.sharing import call_assistants
from telegrams import build as building
from telegrams.build import Build, Files, Progress, batches_of, build, generate, recipe
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design, derive, per_design
from telegrams.findings import Finding
from telegrams.hashing import sha256
from telegrams.plan.etcs import Etcs
from telegrams.plan.model import Plan
from telegrams.rules.engine import RuleFindings, apply_rules, check, combined
from telegrams.rules.registry import RULE_SETS, RuleSet, all_rules

_FILES, _FINDINGS = "files/", "findings/"
FEWEST_BATCHES = 3
"""For others to be called."""

log = logging.getLogger(__name__)


def call_early(job: Job) -> None:
    """Others can read a large draft while this worker does."""
    sections = ("atc_groups", "etcs_groups")
    groups = sum(tables()[each].objects.filter(facility=job.facility).count() for each in sections)
    if (batches := -(-groups // building.BATCH)) >= FEWEST_BATCHES:
        call_assistants(job, batches + len(RULE_SETS))


def build_reusing(job: Job, plan: Plan, progress: Progress) -> Build:
    """Gives what `build` gives, and sets `job.reused`."""
    work = _SharedBuild(job)
    result = build(plan, elsewhere(job.facility), progress, work.generate, work.check)
    job.reused = work.reused if result.files else 0
    return result


def parts_of_build(job: Job) -> list[Part]:
    design = derive(load_plan(job.facility), elsewhere(job.facility))
    return _SharedBuild(job).parts(design)


@dataclass
class _SharedBuild:
    job: Job
    reused: int = 0
    _ahead: dict[int, list[Files]] = field(default_factory=dict)
    """Files made before the check has ended, by the `id` of their batch's first coding."""

    def parts(self, design: Design) -> list[Part]:
        """The longest is first, for the job's own worker. Others begin with the remaining rules,
        so that the two meet among the files, where a part that both make costs little."""
        first, *rest = (partial(self._findings, design, each) for each in RULE_SETS)
        files = (partial(self._generate_ahead, design, each) for each in batches_of(design))
        return [first, *files, *rest]

    def check(self, design: Design, progress: Progress) -> list[Finding]:
        row = Job.objects.filter(pk=self.job.pk)
        if not row.filter(parts__gt=0).exists():
            return check(design, progress)
        first, *rest = RULE_SETS
        found = [self._findings(design, first, lambda share: progress(share / 2))]
        batches = batches_of(design)
        for index, batch in enumerate(batches):
            progress(0.5)
            if not row.filter(parts_taken__range=(1, len(rest) + len(batches) - index - 1)):
                break
            try:
                self._generate_ahead(design, batch)
            except Exception as error:
                log.info("The files of job %s wait for its check: %r", self.job, error)
                break
        found += [self._findings(design, each, lambda _: progress(0.75)) for each in rest]
        return combined(design, *found)

    def generate(self, codings: Sequence[AnyCoding], etcs: Etcs | None) -> list[Files]:
        """A plan without errors has a stem for each group."""
        if ahead := self._ahead.pop(id(codings[0]), None):
            return ahead
        named = {_FILES + coding.stem: coding for coding in codings}

        def make(names: list[str]) -> list[bytes]:
            return [_packed(files) for files in generate([named[n] for n in names], etcs)]

        recipes = {name: recipe(coding, etcs) for name, coding in named.items()}
        obtained = artifact_cache.obtain(self.job, recipes, make)
        files = {name: _unpacked(obtained.contents[name]) for name in named}
        self.reused += sum(len(files[name]) for name in obtained.earlier)
        return list(files.values())

    def _generate_ahead(self, design: Design, batch: Sequence[AnyCoding]) -> None:
        self._ahead[id(batch[0])] = self.generate(batch, design.plan.etcs)

    def _findings(
        self, design: Design, rule_set: RuleSet, progress: Progress = lambda _: None
    ) -> RuleFindings:
        def make(_: list[str]) -> list[bytes]:
            found = apply_rules(design, [rule_set], progress).items()
            return [
                json.dumps([(n, [each.to_json() for each in own]) for n, own in found]).encode()
            ]

        name = _FINDINGS + rule_set
        content = artifact_cache.obtain(self.job, {name: _check_recipe(design)}, make).contents[
            name
        ]
        return {index: [*map(Finding.from_json, own)] for index, own in json.loads(content)}


@per_design
def _check_recipe(design: Design) -> str:
    """A hash of all that a check is given."""
    taken = design.elsewhere
    facts = [
        [rule.id for rule in all_rules()],
        design.plan.model_dump_json(exclude_defaults=True),
        [sorted(taken.groups), sorted(taken.serials), [each.data() for each in taken.covers]],
    ]
    return sha256(json.dumps(facts).encode())


def _packed(files: Files) -> bytes:
    return json.dumps({name: content.decode() for name, content in files.items()}).encode()


def _unpacked(content: bytes) -> Files:
    return {name: text.encode() for name, text in json.loads(content).items()}

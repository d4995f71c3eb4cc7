"""Builds a draft's code files, and generates only those that no job has made before."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.rows import tables
from apps.jobs import products
from apps.jobs.kinds import Part
from apps.jobs.models import Job
from apps.jobs.sharing import call_assistants
from telegrams import build as building
from telegrams.build import Build, Files, Progress, batches_of, build, generate, recipe
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import derive
from telegrams.plan.etcs import Etcs
from telegrams.plan.model import Plan

_PREFIX = "files/"


def call_early(job: Job) -> None:
    """Where most files are new, others can read the draft while this worker does."""
    sections = ("atc_groups", "etcs_groups")
    groups = sum(tables()[each].objects.filter(facility=job.facility).count() for each in sections)
    if products.count_current(job, _PREFIX) < groups / 2:
        call_assistants(job, _parts(groups))


def build_reusing(job: Job, plan: Plan, progress: Progress) -> Build:
    """Gives what `build` gives, and sets `job.reused`."""
    stock = _Stock(job, _parts(len(plan.atc_groups) + len(plan.etcs_groups)))
    result = build(plan, elsewhere(job.facility), progress, stock.generate)
    job.reused = stock.reused if result.files else 0
    return result


def parts_of_build(job: Job) -> list[Part]:
    design = derive(load_plan(job.facility))
    return [partial(_Stock(job).generate, batch, design.plan.etcs) for batch in batches_of(design)]


@dataclass
class _Stock:
    job: Job
    parts: int = 0
    reused: int = 0

    def generate(self, codings: Sequence[AnyCoding], etcs: Etcs | None) -> list[Files]:
        """A plan without errors has a stem for each group."""
        named = {_PREFIX + coding.stem: coding for coding in codings}

        def make(names: list[str]) -> list[bytes]:
            if len(names) > building.BATCH / 2:
                call_assistants(self.job, self.parts)
            return [_packed(files) for files in generate([named[n] for n in names], etcs)]

        recipes = {name: recipe(coding, etcs) for name, coding in named.items()}
        obtained = products.obtain(self.job, recipes, make)
        files = {name: _unpacked(obtained.contents[name]) for name in named}
        self.reused += sum(len(files[name]) for name in obtained.earlier)
        return list(files.values())


def _parts(groups: int) -> int:
    return -(-groups // building.BATCH)


def _packed(files: Files) -> bytes:
    return json.dumps({name: content.decode() for name, content in files.items()}).encode()


def _unpacked(content: bytes) -> Files:
    return {name: text.encode() for name, text in json.loads(content).items()}

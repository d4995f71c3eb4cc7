"""Shares the check and the files of a large plan among this machine's cores."""

import multiprocessing
import os
import signal
from collections.abc import Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Self

from telegrams.build import Files, batches_of, generate
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design
from telegrams.findings import Finding
from telegrams.messages import Refusal
from telegrams.plan.etcs import Etcs
from telegrams.rules.engine import Progress, RuleFindings, apply_rules, check, combined
from telegrams.rules.registry import RULE_SETS, RuleSet, all_rules

FEWEST_GROUPS = 1000
"""Below this, more processes cost more than they give."""

_design: Design
"""In a forked process, what it works on. It is inherited, since copying it would be slow."""


class Cores:
    """A `check` and a `generate` for one call of `build`. Where processes cannot be forked, all
    is done in this one."""

    def __init__(self, count: int | None = None, generating: bool = False) -> None:
        self._count, self._generating = count, generating
        self._pool: ProcessPoolExecutor | None = None
        self._batches: dict[int, Future[list[Files]]] = {}
        """By the `id` of the first coding."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def check(self, design: Design, progress: Progress = lambda _: None) -> list[Finding]:
        count = self._count or (_available() if len(design.codings) >= FEWEST_GROUPS else 1)
        if count == 1 or "fork" not in multiprocessing.get_all_start_methods():
            return check(design, progress)
        all_rules()
        forking = multiprocessing.get_context("fork")
        pool = self._pool = ProcessPoolExecutor(count, forking, _begin, (design,))
        parts = [pool.submit(_apply, each) for each in RULE_SETS]
        for index, batch in enumerate(batches_of(design) if self._generating else ()):
            self._batches[id(batch[0])] = pool.submit(_generate, index)
        return combined(design, *(each.result() for each in parts))

    def generate(self, codings: Sequence[AnyCoding], etcs: Etcs | None) -> list[Files]:
        made = self._batches.pop(id(codings[0]), None)
        return made.result() if made else generate(codings, etcs)


def _available() -> int:
    """Each process may come to copy the whole design, so there are few."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 1
    return min(cores, len(RULE_SETS))


def _begin(design: Design) -> None:
    global _design
    _design = design
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _apply(rule_set: RuleSet) -> RuleFindings:
    return apply_rules(_design, [rule_set])


def _generate(index: int) -> list[Files]:
    try:
        return generate(batches_of(_design)[index], _design.plan.etcs)
    except Refusal as refusal:  # its subclasses cannot all be sent between processes
        raise Refusal(refusal.message) from None

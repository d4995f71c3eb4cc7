"""Runs one target on seeded, damaged input. It must succeed, or refuse in both languages.

FUZZ_TIMES multiplies the number of rounds. FUZZ_SEED is the first round's seed, so a failure is
repeated by giving the seed that it names.
"""

import os
import traceback

from telegrams.messages import LANGUAGES, Refusal
from tests.fuzz.mutations import Mutator

TIMES = float(os.environ.get("FUZZ_TIMES", "1"))
FIRST = int(os.environ.get("FUZZ_SEED", "0"))


def said(*messages):
    for message in messages:
        assert all(message.render(language).strip() for language in LANGUAGES)


def fuzz(rounds, target):
    outcomes, crashes = set(), {}
    for seed in range(FIRST, FIRST + int(rounds * TIMES)):
        try:
            try:
                target(Mutator(seed))
                outcomes.add("read")
            except Refusal as refusal:
                said(refusal.message)
                outcomes.add("refused")
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1][:2]
            trace = traceback.format_exc(-5, chain=False)[-1500:]
            crashes.setdefault((type(error), place), f"FUZZ_SEED={seed}\n{trace}")
    assert not crashes, "\n".join(crashes.values())
    assert outcomes == {"read", "refused"}, "The damage is too light or too heavy to show much."

"""A value that is typed takes the meaning that is printed for it."""

from telegrams.etcs.meanings import TERMS
from telegrams.etcs.units import NotationKind, notation
from telegrams.etcs.variables import VARIABLES
from telegrams.messages import LANGUAGES, speaking

NEVER_TYPED = ("L_PACKET", "N_PIG", "N_TOTAL")


def test_a_printed_amount_is_read_back_in_either_language():
    refused, tried = [], 0
    version = max(TERMS)
    for how in (notation(version, name) for name in TERMS[version] if name in VARIABLES[version]):
        if (
            how.kind not in (NotationKind.AMOUNT, NotationKind.ADDRESS)
            or how.variable.name in NEVER_TYPED
        ):
            continue
        raws = {0, 1, 9, 125, 1001, how.top, *how.term.codes}
        for raw in (each for each in raws if each <= how.top and not how.variable.problem(each)):
            for scale in (0, 1, 2) if how.term.scaled else (None,):
                for text in {how.term.meaning(raw, scale).render(each) for each in LANGUAGES}:
                    for language in LANGUAGES:
                        tried += 1
                        try:
                            with speaking(language):
                                assert how.raw(text, scale) == raw
                        except ValueError:
                            refused.append((how.variable.name, text, language))
    assert refused == []
    assert tried > 1000

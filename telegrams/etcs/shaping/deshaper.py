"""Shaped telegrams to user data, with every test of a receiver and all four conditions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from telegrams.etcs.shaping import checkbits, conditions
from telegrams.etcs.shaping.alphabet import block_of_word
from telegrams.etcs.shaping.batches import Flags, Numbers, in_batches, pack, unpack
from telegrams.etcs.shaping.formats import FORMATS, LONG, SHORT, TAIL_WORDS, Format, b_and_e
from telegrams.etcs.shaping.scrambling import descramble
from telegrams.messages import Refusal, joined, msg

_CAUSES = {
    "checkbits": msg("its check bits are wrong, so it is damaged"),
    "control": msg("its control bits are not 001, so its format is unknown"),
    "alphabet": msg("it fails the alphabet condition"),
    "offsynch": msg("it fails the off-synch parsing condition"),
    "aperiodicity": msg("it fails the aperiodicity condition"),
    "undersampling": msg("it fails the under-sampling condition"),
}


class Deshaped(NamedTuple):
    user: bytes
    """104 or 27 bytes, padded with zero bits."""
    rotation: int
    """How many bits the telegram had been rotated to the left."""
    inverted: bool
    B: int
    """The scrambling bits."""
    E: int
    """The extra shaping bits."""
    repeated: bool = False
    """It was a short telegram, stored three times in the space of a long one."""


class BadTelegram(Refusal):
    """A value of the right length that is no correct telegram.

    `failed` holds "checkbits" alone, or any of "control", "alphabet", "offsynch", "aperiodicity"
    and "undersampling".
    """

    def __init__(self, *failed: str) -> None:
        causes = joined((_CAUSES[name] for name in failed), "; ")
        super().__init__(msg("The shaped telegram is refused: {causes}.", causes=causes))
        self.failed = self.args = failed


def deshape(shaped: bytes) -> Deshaped:
    """The user data in a telegram of 128 or 43 bytes. Raises `Refusal`."""
    (result,) = deshape_all([shaped])
    if isinstance(result, Refusal):
        raise result
    return result


def deshape_all(shaped: Sequence[bytes]) -> list[Deshaped | Refusal]:
    """What each telegram holds, or why it is refused. Much quicker than one at a time.

    Pad bits are ignored: they are not sent, and the check bits vouch for all that is.
    """
    results: dict[int, Deshaped | Refusal] = {}
    places: dict[int, list[int]] = {form.shaped_bytes: [] for form in FORMATS}
    for place, value in enumerate(shaped):
        if len(value) in places:
            places[len(value)].append(place)
        else:
            results[place] = Refusal(
                msg(
                    "A shaped telegram has 128 bytes (long) or 43 (short), not {size}.",
                    size=len(value),
                )
            )
    for form in FORMATS:
        for batch in in_batches(places[form.shaped_bytes]):
            read = _deshape_batch(form, [shaped[place] for place in batch])
            results.update(zip(batch, read, strict=True))
    return [results[place] for place in range(len(shaped))]


def _deshape_batch(form: Format, values: list[bytes]) -> list[Deshaped | Refusal]:
    words, rotations = _synchronise(form, values)
    inverted = words[9] >> 10
    words = words ^ inverted * np.uint16(2047)
    b, e = b_and_e(words)
    users = pack(descramble(block_of_word().take(words[TAIL_WORDS:][::-1]), b), 10)
    columns = users, rotations.tolist(), (inverted == 1).tolist(), b.tolist(), e.tolist()
    results: list[Deshaped | Refusal] = list(map(Deshaped, *columns))

    tests = _tests(form, words)
    for place in (~np.logical_and.reduce([*tests.values()]) & (rotations >= 0)).nonzero()[0]:
        results[place] = BadTelegram(*(name for name, met in tests.items() if not met[place]))
    lost = (rotations < 0).nonzero()[0].tolist()
    for place in lost:
        results[place] = BadTelegram("checkbits")
    if form is LONG:
        shorts = {place: short for place in lost if (short := _stored_thrice(values[place]))}
        for place, read in zip(shorts, deshape_all([*shorts.values()]), strict=True):
            results[place] = read if isinstance(read, Refusal) else read._replace(repeated=True)
    return results


def _synchronise(form: Format, values: list[bytes]) -> tuple[Numbers, Numbers]:
    """The words of each telegram turned back into place, and by how much: -1 if none fits."""
    words = unpack(values, 11, form.words)[::-1]
    remainders = checkbits.remainder(form, words).T
    rotations = np.zeros(len(values), np.intp)
    moved = (remainders != checkbits.as_words(form.g)).any(axis=1).nonzero()[0]
    if len(moved):
        known = checkbits.rotations(form)
        rotations[moved] = [known.get(tuple(row), -1) for row in remainders[moved].tolist()]
        words[:, moved] = _rotated_right(words[:, moved], rotations[moved])
    return words, rotations


def _rotated_right(words: Numbers, bits: Numbers) -> Numbers:
    whole, part = np.divmod(bits, 11)
    rows = (np.arange(len(words) + 1)[:, None] + whole) % len(words)
    turned = np.take_along_axis(words, rows, axis=0).astype(np.uint32)
    rotated: Numbers = (turned[1:] << 11 | turned[:-1]) >> part.astype(np.uint32) & 2047
    return rotated


def _tests(form: Format, words: Numbers) -> dict[str, Flags]:
    return {
        "control": words[9] >> 8 == 0b001,
        "alphabet": conditions.alphabet(words),
        "offsynch": conditions.off_synch_parsing(form, words),
        "aperiodicity": conditions.aperiodicity(form, words),
        "undersampling": conditions.under_sampling(words),
    }


def _stored_thrice(value: bytes) -> bytes | None:
    """The 341 bits that a long value repeats three times, if it does."""
    bits = int.from_bytes(value) >> 1
    third = bits >> 2 * SHORT.bits
    if bits != (third << SHORT.bits | third) << SHORT.bits | third:
        return None
    return (third << 3).to_bytes(SHORT.shaped_bytes)

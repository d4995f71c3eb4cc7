"""User data to shaped telegrams, in plain search order: B ascending, and for each B, E."""

from collections.abc import Sequence

import numpy as np

from telegrams.etcs.shaping import conditions
from telegrams.etcs.shaping.batches import Flags, Numbers, in_batches, pack, unpack
from telegrams.etcs.shaping.candidates import candidates, usable_b
from telegrams.etcs.shaping.formats import FORMATS, Format, b_and_e
from telegrams.etcs.shaping.scrambling import scramble
from telegrams.messages import Refusal, msg

_BY_SIZE = {form.user_bytes: form for form in FORMATS}
_PAD_MASKS = {form.user_bytes: (1 << -form.user_bits % 8) - 1 for form in FORMATS}


def shape(user: bytes) -> bytes:
    """104 or 27 bytes of user data as a telegram of 128 or 43 bytes. Raises `Refusal`."""
    (result,) = shape_all([user])
    if isinstance(result, Refusal):
        raise result
    return result


def shape_all(users: Sequence[bytes]) -> list[bytes | Refusal]:
    """The telegram for each value, or why there is none. Much quicker than one at a time."""
    results: dict[int, bytes | Refusal] = {}
    places: dict[int, list[int]] = {size: [] for size in _BY_SIZE}
    for place, user in enumerate(users):
        if _is_user_data(user):
            places[len(user)].append(place)
        else:
            results[place] = _not_user_data(user)
    for size, form in _BY_SIZE.items():
        for batch in in_batches(places[size]):
            shaped = _shape_batch(form, [users[place] for place in batch])
            results.update(zip(batch, shaped, strict=True))
    return [results[place] for place in range(len(users))]


def solutions(user: bytes) -> list[tuple[int, int]]:
    """Every (B, E) that the standard allows for this user data, in plain search order."""
    if not _is_user_data(user):
        raise _not_user_data(user)
    form = _BY_SIZE[len(user)]
    scrambled = scramble(unpack([user], 10, form.blocks))
    _, words = candidates(form, scrambled, slice(0, len(usable_b())))
    met = conditions.off_synch_parsing(form, words) & _meet_the_rest(form, words)
    b, e = b_and_e(words[:, met])
    return list(zip(b.tolist(), e.tolist(), strict=True))


def _is_user_data(user: bytes) -> bool:
    return len(user) in _PAD_MASKS and not user[-1] & _PAD_MASKS[len(user)]


def _not_user_data(user: bytes) -> Refusal:
    if len(user) in _BY_SIZE:
        bits = _BY_SIZE[len(user)].user_bits
        return Refusal(
            msg(
                "The last {pad} bits lie beyond the {bits} bits of user data and would be lost. "
                "They must be zero, but the last byte is {byte}.",
                pad=-bits % 8,
                bits=bits,
                byte=f"{user[-1]:02X}",
            )
        )
    if any(len(user) == form.shaped_bytes for form in FORMATS):
        return Refusal(
            msg(
                "{size} bytes is the length of a shaped telegram. "
                "User data to shape has 104 bytes (long) or 27 (short).",
                size=len(user),
            )
        )
    return Refusal(
        msg("User data to shape has 104 bytes (long) or 27 (short), not {size}.", size=len(user))
    )


def _shape_batch(form: Format, users: list[bytes]) -> list[bytes | Refusal]:
    scrambled = scramble(unpack(users, 10, form.blocks))
    chosen = np.zeros((form.words, len(users)), np.uint16)
    waiting = np.arange(len(users))
    start = 0
    while len(waiting) and start < len(usable_b()):
        # Few B a round waste the least work; many make up for a round's fixed cost.
        stop = start + min(32, max(3, 1500 // len(waiting)))
        source, words = candidates(form, scrambled.take(waiting, axis=1), slice(start, stop))
        done, words = _first_to_pass(form, source, words)
        chosen[:, waiting[done]] = words
        waiting = np.delete(waiting, done)
        start = stop
    results: list[bytes | Refusal] = [*pack(chosen[::-1], 11)]
    for place in waiting:
        results[place] = Refusal(
            msg(
                "No choice of scrambling bits and extra shaping bits meets the conditions "
                "of Subset-036. Any small change to the user data should cure that."
            )
        )
    return results


def _first_to_pass(form: Format, source: Numbers, words: Numbers) -> tuple[Numbers, Numbers]:
    """The sources that have a candidate which meets all conditions, and the first of each."""
    alive = conditions.off_synch_parsing(form, words).nonzero()[0]
    while True:
        done, first = np.unique(source[alive], return_index=True)
        best = words.take(alive[first], axis=1)
        met = _meet_the_rest(form, best)
        if met.all():
            return done, best
        alive = np.delete(alive, first[~met])


def _meet_the_rest(form: Format, words: Numbers) -> Flags:
    """The dearer conditions, which seldom fail. A candidate has only valid words already."""
    return conditions.aperiodicity(form, words) & conditions.under_sampling(words)

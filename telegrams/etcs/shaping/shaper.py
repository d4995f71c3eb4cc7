"""User data to shaped telegrams, in plain search order: B ascending, and for each B, E."""

from collections.abc import Callable, Sequence

import numpy as np

from telegrams.etcs.shaping import conditions
from telegrams.etcs.shaping.batches import Flags, Numbers, columns, in_batches, pack, unpack
from telegrams.etcs.shaping.candidates import candidates, usable_b
from telegrams.etcs.shaping.formats import FORMATS, Format, b_and_e
from telegrams.etcs.shaping.scrambling import scramble
from telegrams.messages import Refusal, msg

# Telegrams drop out of a search as they are found, so it begins with many batches.
_SEARCHED_TOGETHER = 10_000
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
        for batch in in_batches(places[size], _SEARCHED_TOGETHER):
            shaped = _shape_many(form, [users[place] for place in batch])
            results.update(zip(batch, shaped, strict=True))
    return [results[place] for place in range(len(users))]


def solutions(user: bytes) -> list[tuple[int, int]]:
    """Every (B, E) that the standard allows for this user data, in plain search order."""
    if not _is_user_data(user):
        raise _not_user_data(user)
    form = _BY_SIZE[len(user)]
    scrambled = scramble(unpack([user], 10, form.blocks))
    _, words = candidates(form, scrambled, slice(0, len(usable_b())))
    b, e = b_and_e(words[:, _meet_all(form, words)])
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
                byte=user[-1:].hex().upper(),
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


def _shape_many(form: Format, users: list[bytes]) -> list[bytes | Refusal]:
    """Search with the conditions that often fail, then test the others on what was found.

    The few telegrams that fail those are searched for again with all four, so each result is the
    first candidate that meets them all.
    """
    blocks = [unpack(batch, 10, form.blocks) for batch in in_batches(users)]
    scrambled = scramble(np.concatenate(blocks, axis=1))
    words = _search(form, scrambled, conditions.off_synch_parsing)
    met = np.concatenate([_meet_the_rest(form, batch) for batch in columns(words)])
    again = (~met).nonzero()[0]
    words[:, again] = _search(form, scrambled.take(again, axis=1), _meet_all)

    results: list[bytes | Refusal] = []
    for batch in columns(words):
        results += pack(batch[::-1], 11)
    for place in (words[0] == 0).nonzero()[0]:
        results[place] = Refusal(
            msg(
                "No choice of scrambling bits and extra shaping bits meets the conditions "
                "of Subset-036. Any small change to the user data should cure that."
            )
        )
    return results


def _search(form: Format, scrambled: Numbers, test: Callable[[Format, Numbers], Flags]) -> Numbers:
    """The words of each telegram's first candidate to pass, or zeros, which are not valid words."""
    chosen = np.zeros((scrambled.shape[1], form.words), np.uint16)
    waiting = np.arange(scrambled.shape[1])
    start = 0
    while len(waiting) and start < len(usable_b()):
        # Few B a round waste the least work; many make up for a round's fixed cost.
        tried = slice(start, start + min(32, max(2, 1500 // len(waiting))))
        for batch in in_batches(waiting):
            source, words = candidates(form, scrambled.take(batch, axis=1), tried)
            passed = test(form, words).nonzero()[0]
            first = passed[np.diff(source[passed], prepend=-1) != 0]
            chosen[batch[source[first]]] = words.take(first, axis=1).T
        waiting = waiting[chosen[waiting, 0] == 0]
        start = tried.stop
    return np.ascontiguousarray(chosen.T)


def _meet_all(form: Format, words: Numbers) -> Flags:
    """A candidate has only valid words, so the alphabet condition needs no test."""
    return conditions.off_synch_parsing(form, words) & _meet_the_rest(form, words)


def _meet_the_rest(form: Format, words: Numbers) -> Flags:
    return conditions.aperiodicity(form, words) & conditions.under_sampling(words)

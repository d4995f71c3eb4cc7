"""Where a telegram ends in its user data, and what fills the rest."""

from telegrams.etcs.shaping.formats import FORMATS
from telegrams.messages import Message, Refusal, msg

_USER_BITS = {form.user_bytes: form.user_bits for form in FORMATS}


def used_bits(user: bytes) -> int | None:
    """The bits up to the end of packet 255, or None if the data is no telegram."""
    # Slow to import, and shaping one plain value a line never needs it.
    from telegrams.etcs.codec import decode
    from telegrams.etcs.telegram import END_BITS, HEADER_BITS

    try:
        return HEADER_BITS + sum(packet.bits for packet in decode(user).packets) + END_BITS
    except Refusal:
        return None


def is_one_telegram(user: bytes) -> bool:
    """Whether it reads to packet 255, and has only ones or only zeros from there to its pad."""
    if (used := used_bits(user)) is None:
        return False
    end = _USER_BITS.get(len(user), 8 * len(user) - 7)
    return len(set(f"{int.from_bytes(user):0{8 * len(user)}b}"[used:end])) <= 1


def without_pad(user: bytes) -> tuple[bytes, Message | None]:
    """User data whose fill of ones runs on into the pad, with a pad of zeros; else as it was."""
    bits = _USER_BITS.get(len(user), 0)
    mask = (1 << -bits % 8) - 1
    if not mask or user[-1] & mask != mask:
        return user, None
    used = used_bits(user)
    if user[-1] != 0xFF if used is None else used > bits:
        return user, None
    note = msg(
        "The last {pad} bits are ones beyond the {bits} bits of user data. They were read as fill.",
        pad=-bits % 8,
        bits=bits,
    )
    return user[:-1] + bytes([user[-1] & ~mask]), note

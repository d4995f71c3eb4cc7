"""Packs test telegrams without the codec."""


def packed(fields):
    """(name, raw, width) triples as a string of 0 and 1."""
    return "".join(raw if isinstance(raw, str) else f"{raw:0{width}b}" for _, raw, width in fields)


def header(m_version=33, **changes):
    fields = [
        ("Q_UPDOWN", 1, 1),
        ("M_VERSION", m_version, 7),
        ("Q_MEDIA", 0, 1),
        ("N_PIG", 0, 3),
        ("N_TOTAL", 1, 3),
        ("M_DUP", 0, 2),
        ("M_MCOUNT", 255, 8),
        ("NID_C", 426, 10),
        ("NID_BG", 7, 14),
        ("Q_LINK", 1, 1),
    ]
    return [(name, changes.get(name, raw), width) for name, raw, width in fields]


def packet(number, *body, length=None):
    length = 23 + sum(width for _, _, width in body) if length is None else length
    return [("NID_PACKET", number, 8), ("Q_DIR", 1, 2), ("L_PACKET", length, 13), *body]


END = [("NID_PACKET", 255, 8)]


def data(fields):
    bits = packed(fields)
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8)


def pairs(fields):
    return tuple((name, raw) for name, raw, _ in fields)

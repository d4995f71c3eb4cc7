"""The system versions, and the sets of them that declarations name."""

from telegrams.etcs.faults import shown
from telegrams.messages import Refusal, msg

VERSIONS: dict[str, int] = {
    "1.0": 16,
    "1.1": 17,
    "2.0": 32,
    "2.1": 33,
    "2.2": 34,
    "2.3": 35,
    "3.0": 48,
}
VERSION_NAMES = {raw: name for name, raw in VERSIONS.items()}

ALL = tuple(VERSIONS)
V1 = ("1.0", "1.1")
V2 = ("2.0", "2.1", "2.2", "2.3")
V3 = ("3.0",)


def since(version: str) -> tuple[str, ...]:
    return ALL[ALL.index(version) :]


def known_version(version: object) -> str:
    if not isinstance(version, str) or version not in VERSIONS:
        raise Refusal(
            msg(
                "{version} is not an ETCS system version; the versions are {known}",
                version=shown(version),
                known=ALL,
            )
        )
    return version


def version_of(raw: object) -> str:
    """The version that a header's M_VERSION selects."""
    if not isinstance(raw, int) or raw not in VERSION_NAMES:
        known = tuple(f"{value} ({name})" for name, value in VERSIONS.items())
        raise Refusal(
            msg(
                "Header, M_VERSION: {value} is not a known system version; the values are {known}",
                value=shown(raw),
                known=known,
            )
        )
    return VERSION_NAMES[raw]

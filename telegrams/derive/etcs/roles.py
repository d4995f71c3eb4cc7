"""What each role is for, and which keys of a `Role` it needs and allows."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from telegrams.findings import Finding, error, warning
from telegrams.messages import Message, msg
from telegrams.plan.etcs import EtcsGroup, Role, RoleName

ACK_SECONDS = Decimal(12)
"""When a role gives none."""


@dataclass(frozen=True)
class RoleKind:
    """`allows` are the optional keys. Those in `short_needs` go with `short`, and only with it.

    Under an interlocking, which has no inputs, `input` may be left out.
    """

    clause: str
    title: Message
    description: Message
    needs: tuple[str, ...] = ()
    allows: tuple[str, ...] = ()
    short_needs: tuple[str, ...] = ()

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.needs, *self.allows, *self.short_needs)

    def needed_by(self, role: Role) -> tuple[str, ...]:
        switched = ("input",) if role.switchable and "switchable" in self.allows else ()
        return (*self.needs, *switched, *(self.short_needs if role.short else ()))


_SWITCHED = ("switchable", "input")
_SHUNTING = ("stop_shunting", "stop_shunting_inbound")

ROLES: dict[RoleName, RoleKind] = {
    "Pos": RoleKind(
        "0630/7.6.1",
        msg("Position group"),
        msg("Opens a session and keeps trains in E2/E3, in both directions."),
    ),
    "RT": RoleKind(
        "0630/7.4.2",
        msg("Radio termination"),
        msg("Closes the session and keeps trains in the other system, in both directions."),
    ),
    "RE": RoleKind(
        "0630/7.4.1",
        msg("Radio establishment"),
        msg("Names the radio network and opens a session towards E2/E3; closes it outbound."),
        ("inbound",),
    ),
    "LTA_e2/3": RoleKind(
        "0630/7.3.1",
        msg("Announcement of E2/E3"),
        msg("Announces the level transition at its LTO_e2/3."),
        ("inbound", "border"),
        ("ack_seconds", *_SWITCHED),
    ),
    "aTAF": RoleKind(
        "0630/7.9",
        msg("Track ahead free, fixed"),
        msg("Sends the national values, and has the train ask for an authority past the border."),
        ("inbound", "border"),
    ),
    "cTAF": RoleKind(
        "0630/7.9",
        msg("Track ahead free, switchable"),
        msg("Has the train ask for an authority past the border while the track is free."),
        ("inbound", "border", "input"),
    ),
    "LTO_e2/3": RoleKind(
        "0630/7.3.3",
        msg("Border into E2/E3"),
        msg("Orders the level transition to E2/E3 at once."),
        ("inbound",),
        (*_SHUNTING, *_SWITCHED),
    ),
    "LTA_stm/e1": RoleKind(
        "0630/7.3.2",
        msg("Announcement of the other system"),
        msg("Announces the level transition at its LTO_stm/e1 to outbound trains."),
        ("inbound", "border"),
        ("ack_seconds", "open_outbound", *_SWITCHED),
    ),
    "LTO_stm/e1": RoleKind(
        "0630/7.3.4",
        msg("Border out of E2/E3"),
        msg("Orders outbound trains to change to the other system at once."),
        ("inbound",),
        ("keep_level", *_SHUNTING, *_SWITCHED),
    ),
    "LTD": RoleKind(
        "0630/7.3.5",
        msg("Cancelled announcement"),
        msg("Orders the level in force there, for trains that turn off before the border."),
        allows=("level", "border"),
    ),
    "BBG": RoleKind(
        "0630/7.10",
        msg("RBC border"),
        msg("Hands trains over to the RBC that takes over in each direction."),
        ("rbc_rising", "rbc_falling"),
    ),
    "PSA_RE": RoleKind(
        "0630/8.1.1",
        msg("Radio establishment at a PSA"),
        msg("Opens a session for trains from a level 0 PSA, and closes it for trains into it."),
        ("inbound",),
        ("national_values",),
    ),
    "PSA_LTO": RoleKind(
        "0630/8.1.2",
        msg("Border of a PSA"),
        msg("Changes level at a level 0 PSA. On a short track it also gives stop or an authority."),
        ("inbound",),
        ("short",),
        ("route", "timer_seconds", "input"),
    ),
    "Extra": RoleKind(
        "0630/7.6.2",
        msg("Extra group before a border"),
        msg("Keeps trains in the other system, in both directions."),
    ),
    "Workshop": RoleKind(
        "0630/7.2",
        msg("First group from a workshop"),
        msg("Sends the national values to trains that come in from a workshop."),
        ("inbound",),
    ),
    "SH_limit": RoleKind(
        "0630/7.11",
        msg("Shunting limit"),
        msg("Stops shunting out of the station unless it is allowed. Inbound is into the station."),
        ("inbound", "input"),
    ),
    "Km": RoleKind(
        "0630/7.8",
        msg("Kilometre reference"),
        msg("Tells trains the kilometres ahead. Inbound is the direction of travel."),
        ("inbound",),
        ("until",),
    ),
}

TWO_WAY: tuple[RoleName, ...] = ("Pos", "RT", "LTD", "BBG", "Extra")
"""The roles that send the same whichever direction is inbound."""

_HARMLESS = ("border", "ack_seconds")
_UNSET = {key: field.default for key, field in Role.model_fields.items() if key != "role"}


def is_switchable(role: Role) -> bool:
    """An LTA or LTO is switchable if it says so, or has an input."""
    kind = ROLES[role.role]
    return "input" in kind.needed_by(role) or ("input" in kind.allows and role.input is not None)


def switches_level(role: Role) -> bool:
    """Whether it is an LTA or LTO that sends packet 41 only while a route leads over the border."""
    return "switchable" in ROLES[role.role].allows and is_switchable(role)


def key_faults(group: EtcsGroup, index: int, has_inputs: bool) -> Iterator[Finding]:
    """The keys that a role lacks, and those it has no use for.

    A spare `border` or `ack_seconds` is only a warning, since the role's packets are clear.
    """
    role = group.roles[index]
    kind = ROLES[role.role]
    needed = kind.needed_by(role)
    for key, unset in _UNSET.items():
        given = getattr(role, key) != unset
        report = error
        if key == "inbound" and role.role in TWO_WAY:
            continue
        if given and key not in needed and key not in kind.allows:
            report = warning if key in _HARMLESS else error
            message = msg("The role {role} has no use for “{key}” here.", role=role.role, key=key)
        elif not given and key in needed and (has_inputs or key != "input"):
            message = msg("The role {role} needs “{key}”.", role=role.role, key=key)
        else:
            continue
        yield report(group, f"roles.{index}.{key}", message).under(kind.clause)

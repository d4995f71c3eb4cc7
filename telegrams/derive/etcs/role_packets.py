"""The packets of each role, as TDOK 2013:0630 lists them."""

from collections.abc import Callable
from dataclasses import dataclass

from telegrams.derive.etcs import aspects, borders, radio
from telegrams.derive.etcs.authority import authority, stop_order
from telegrams.derive.etcs.kilometres import kilometres
from telegrams.derive.etcs.levels import announced, conditional, immediate
from telegrams.derive.etcs.national_values import national_values
from telegrams.derive.etcs.orders import BOTH, Content, GroupDraft, Pairs, Underivable, naming
from telegrams.derive.etcs.roles import switches_level
from telegrams.derive.etcs.sides import sides_of_ltd
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.derive.etcs.switching import Switch
from telegrams.etcs.packets import PACKETS
from telegrams.findings import warning
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import RoleName
from telegrams.plan.values import Direction, opposite


@dataclass
class _Job:
    """One role of one group. The role has every key that it needs."""

    site: IndexedPlan
    draft: GroupDraft
    index: int

    def __post_init__(self) -> None:
        self.group = self.draft.group
        self.role = self.group.roles[self.index]
        self.field = f"roles.{self.index}"
        self.levels = self.site.levels

    @property
    def inbound(self) -> Direction:
        assert self.role.inbound is not None
        return self.role.inbound

    def inward(self, *contents: Content) -> None:
        self.draft.add(self.inbound, contents, self.field)

    def outward(self, *contents: Content) -> None:
        self.draft.add(opposite(self.inbound), contents, self.field)

    def both_ways(self, *contents: Content) -> None:
        for direction in BOTH:
            self.draft.add(direction, contents, self.field)

    def open(self, clause: str = "0630/7.4.1", direction: Direction | None = None) -> Content:
        """For trains that run in `direction`, or else inbound."""
        rbc = radio.rbc_beyond(self.group, direction or self.inbound)
        return self.site.session(self.group, rbc, clause, opens=True)

    def close(self, clause: str = "0630/7.4.2") -> Content:
        return self.site.session(self.group, self.group.rbc, clause, opens=False)

    def stay_in_e2(self) -> Content:
        return conditional("0630/7.6.1", self.levels.own("0630/7.6.1"))

    def stay_in_other(self) -> Content:
        return conditional("0630/7.6.2", self.levels.other("0630/7.6.2"))

    def national_values(self) -> list[Content]:
        return national_values(self.site.layout, self.site.etcs)

    def approach(self) -> borders.BorderApproach:
        return borders.approach(self.site.network, self.group, self.role)

    def track_ahead_free(self) -> Content:
        border = self.approach().border
        reason = msg("Has the train ask for an authority past {border}", border=border.label)
        return Content(90, naming(self.site.etcs, border, self.group), "0630/7.9", reason)

    def leave_shunting(self) -> list[Content]:
        reason = msg("Ends shunting when a desk is opened")
        known = 135 in PACKETS[self.site.etcs.version]
        return [Content(135, (), "0630/7.12", reason)] if known else []

    def stop_shunting(self) -> None:
        """At a system border: outbound by 7.11, and inbound too as on Malmbanan."""
        barrier = (_shunting(allowed=False), *self.leave_shunting())
        if self.role.stop_shunting:
            self.outward(*barrier)
        if self.role.stop_shunting_inbound:
            self.inward(*barrier)

    def transition(self, direction: Direction, order: Content) -> Switch | None:
        """Packet 41 of an LTA or LTO: fixed, or on a condition from the other system (6)."""
        if switches_level(self.role):
            return self.switch(direction, (aspects.NOT_OVER, []), (aspects.OVER, [order]))
        self.draft.add(direction, [order], self.field)
        return None

    def switch(
        self,
        direction: Direction,
        off: tuple[str, list[Content]],
        on: tuple[str, list[Content]],
    ) -> Switch:
        return Switch(
            self.role.input, direction, (off[0], on[0]), (tuple(off[1]), tuple(on[1])), self.field
        )


def derive_role(site: IndexedPlan, draft: GroupDraft, index: int) -> Switch | None:
    """Adds the role's fixed packets to the draft, and returns what it switches."""
    job = _Job(site, draft, index)
    return _ROLES[job.role.role](job)


def _pos(job: _Job) -> None:
    for direction in BOTH:
        job.draft.add(direction, [job.open(direction=direction), job.stay_in_e2()], job.field)


def _rt(job: _Job) -> None:
    job.both_ways(job.close(), job.stay_in_other())


def _re(job: _Job) -> None:
    job.inward(job.open(), radio.network(job.site.plan, job.site.etcs), job.stay_in_other())
    job.outward(job.close(), job.stay_in_other())


def _lta_e2(job: _Job) -> Switch | None:
    site, clause = job.site, "0630/7.3.1"
    entry = job.approach()
    ack = borders.ack_length(site.network, job.role, entry.way)
    levels = job.levels.own_then_atc(clause)
    job.inward(job.open())
    order = announced(clause, levels, entry.border.label, entry.way.length, ack)
    switch = job.transition(job.inbound, order)
    job.outward(job.stay_in_other())
    _close_early(job, entry)
    return switch


def _close_early(job: _Job, entry: borders.BorderApproach) -> None:
    site = job.site
    way = borders.way_to_exit(site.network, job.group, entry)
    if way is None:
        return
    if site.etcs.max_train_length is None:
        message = msg("Without the longest train's length, the group does not close the session.")
        site.notes.append(warning(job.group, job.field, message).under("0630/7.4.2"))
    elif borders.has_time_to_close(site.network, way, site.etcs.max_train_length):
        job.outward(job.close())


def _ataf(job: _Job) -> None:
    job.inward(job.open(), *job.national_values(), job.track_ahead_free())
    job.outward(job.stay_in_other())


def _ctaf(job: _Job) -> Switch:
    job.inward(job.open())
    job.outward(job.stay_in_other())
    free = [job.track_ahead_free()]
    return job.switch(job.inbound, (aspects.NOT_FREE, []), (aspects.FREE, free))


def _lto_e2(job: _Job) -> Switch | None:
    clause = "0630/7.3.3"
    job.inward(job.open())
    switch = job.transition(job.inbound, immediate(clause, job.levels.own_then_atc(clause)))
    job.outward(job.stay_in_other())
    job.stop_shunting()
    return switch


def _lta_other(job: _Job) -> Switch | None:
    clause = "0630/7.3.2"
    leaving = job.approach()
    ack = borders.ack_length(job.site.network, job.role, leaving.way)
    levels = job.levels.other(clause)
    job.inward(job.open(), job.stay_in_e2())
    if job.role.open_outbound:
        job.outward(job.open(direction=opposite(job.inbound)))
    order = announced(clause, levels, leaving.border.label, leaving.way.length, ack)
    return job.transition(opposite(job.inbound), order)


def _lto_other(job: _Job) -> Switch | None:
    clause = "0630/7.3.4"
    levels = job.levels.other(clause) + (job.levels.own(clause) if job.role.keep_level else [])
    job.inward(job.open(), job.stay_in_e2())
    switch = job.transition(opposite(job.inbound), immediate(clause, levels))
    job.stop_shunting()
    return switch


def _ltd(job: _Job) -> None:
    clause = "0630/7.3.5"
    if job.role.level is None:
        levels = _level_in_force(job, clause)
    else:
        try:
            levels = job.levels.named(job.role.level)
        except Refusal as refusal:
            raise Underivable(clause, refusal.message, "level") from None
    job.both_ways(immediate(clause, levels))


def _level_in_force(job: _Job, clause: str) -> list[Pairs]:
    sides = sides_of_ltd(job.site.network, job.group, job.role)
    if sides == {"inside"}:
        return job.levels.own(clause)
    if sides == {"outside"}:
        return job.levels.other(clause)[:1]
    message = msg("The groups around the LTD do not show which level is in force. Give the level.")
    raise Underivable(clause, message, "level")


def _bbg(job: _Job) -> None:
    if job.role.rbc_rising == job.role.rbc_falling:
        message = msg("An RBC border needs a different RBC for each direction.")
        raise Underivable("0630/7.10", message, "rbc_falling")
    for direction in BOTH:
        key = f"rbc_{direction}"
        order = radio.handover(job.site.layout, job.site.etcs, getattr(job.role, key), key)
        job.draft.add(direction, [order], job.field)


def _psa_re(job: _Job) -> None:
    job.inward(job.open("0630/8.1.1"), *(job.national_values() if job.role.national_values else ()))
    job.outward(job.close("0630/8.1.1"))


def _psa_lto(job: _Job) -> Switch | None:
    short = job.role.short
    clause = "0630/8.1.2.2" if short else "0630/8.1.2.1"
    levels = job.levels.named("L1", "L2") if short else job.levels.named("L2")
    job.inward(job.open(clause), conditional(clause, levels))
    job.outward(immediate(clause, job.levels.named("L0")))
    if not short:
        return None
    proceed = authority(job.site, job.group, job.role)
    return job.switch(job.inbound, (aspects.STOP, [stop_order()]), (aspects.PROCEED, proceed))


def _extra(job: _Job) -> None:
    job.both_ways(job.stay_in_other())


def _workshop(job: _Job) -> None:
    job.inward(*job.national_values())


def _sh_limit(job: _Job) -> Switch:
    job.outward(*job.leave_shunting())
    return job.switch(
        opposite(job.inbound),
        (aspects.SHUNTING_STOPS, [_shunting(allowed=False)]),
        (aspects.SHUNTING_PASSES, [_shunting(allowed=True)]),
    )


def _km(job: _Job) -> None:
    job.inward(kilometres(job.site, job.group, job.inbound, job.role.until))


def _shunting(allowed: bool) -> Content:
    reason = msg("Lets shunting pass") if allowed else msg("Stops shunting")
    return Content(132, (("Q_ASPECT", int(allowed)),), "0630/7.11", reason)


_ROLES: dict[RoleName, Callable[[_Job], Switch | None]] = {
    "Pos": _pos,
    "RT": _rt,
    "RE": _re,
    "LTA_e2/3": _lta_e2,
    "aTAF": _ataf,
    "cTAF": _ctaf,
    "LTO_e2/3": _lto_e2,
    "LTA_stm/e1": _lta_other,
    "LTO_stm/e1": _lto_other,
    "LTD": _ltd,
    "BBG": _bbg,
    "PSA_RE": _psa_re,
    "PSA_LTO": _psa_lto,
    "Extra": _extra,
    "Workshop": _workshop,
    "SH_limit": _sh_limit,
    "Km": _km,
}

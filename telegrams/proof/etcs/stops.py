"""Trains in SR at every board, and in SH at every shunting limit, in each state of the groups.

A train can be put in either mode anywhere, so each of these runs begins just before its place.
"""

from collections.abc import Collection, Iterator
from functools import partial

from telegrams.derive.coding import Occasion
from telegrams.derive.design import Design
from telegrams.derive.etcs.boards import ATC_APPROACHES, FARTHEST, groups_at_board, is_board
from telegrams.derive.etcs.orders import BOTH
from telegrams.derive.etcs.sides import sides_after
from telegrams.derive.signals.balise_list import Guard, balise_list
from telegrams.findings import Remark, Severity, error, warning
from telegrams.messages import msg
from telegrams.network.graph import Heading
from telegrams.network.network import Network
from telegrams.network.objects import Passing
from telegrams.network.path import Path
from telegrams.network.walking import straight_on, ways
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import metres
from telegrams.plan.signals import ShuntingArea, SignalPoint
from telegrams.plan.values import Direction, opposite
from telegrams.proof.answers import Conditions, CounterExample, Proof, Property, Refutation
from telegrams.proof.etcs import claims, onboard
from telegrams.proof.etcs.line_facts import line_of
from telegrams.proof.etcs.paths import ProofScene
from telegrams.proof.etcs.readings import GroupReading, readings
from telegrams.proof.etcs.state import Heard, OnBoard

_RUN = 50_000
"""Millimetres that a counter-example runs before and beyond its place."""
_SYSTEM_BORDERS = ("LTO_e2/3", "LTO_stm/e1")


class _Trial(ProofScene):
    """One train past one group. Only whether it is tripped counts."""

    listed: Collection[int] | None = None

    def lists(self, heard: Heard) -> bool | None:
        return None if self.listed is None else id(heard.group) in self.listed

    def trips(self, mode: str, heard: Heard) -> bool:
        self.train, self.tripped = OnBoard(level=self.line.own, mode=mode), False
        onboard.obey_stops(self, heard)
        return self.tripped


class Stops:
    def __init__(self, design: Design, proof: Proof) -> None:
        self.line, self.network, self.proof = line_of(design), design.network, proof
        self._readings = readings(design)
        self._trial = _Trial(self.line, proof)

    def prove(self) -> None:
        plan, national = self.line.plan, self.line.national
        for point in plan.signal_points if plan.etcs and national else ():
            heading = self.network.heading(point)
            if heading and is_board(self.line.layout, point):
                self._end_point(point, heading)
                if self.line.etcs.stops_at_boards:
                    self._board(point, heading)
                else:
                    missing = msg("This system version sends no packet 137.")
                    self.proof.not_judged(claims.BOARD, point, missing)
        for group in plan.etcs_groups if national else ():
            self._shunting(group)
        for area in plan.shunting_areas:
            listing = balise_list(area, self.line.layout)
            for guard in listing.guards:
                self._limit(area, guard, {id(each) for each in listing.passed})

    def _refute(
        self,
        claim: Property,
        remark: Remark,
        heading: Heading,
        conditions: Conditions,
        behind: Path | None = None,
        beyond: int = 0,
    ) -> None:
        given = {"level": self.line.own, **conditions}
        example = partial(
            _example, self.network, behind or Path.at(heading.turned()), beyond, given
        )
        self.proof.add(Refutation(claim, remark, example))

    def _end_point(self, board: SignalPoint, heading: Heading) -> None:
        """TDOK 2013:0624, 11. The rule on danger points judges the figures."""
        if board.protection is None:
            message = msg("An authority can end at this board, and it has no danger point.")
        elif board.protection.approach in ATC_APPROACHES:
            message = msg(
                "The board lies in E2/E3, but its protection is that of “{approach}” under ATC.",
                approach=board.protection.approach,
            )
        else:
            self.proof.proven(claims.END_POINT, board)
            return
        self._refute(claims.END_POINT, warning(board, "protection", message), heading, {})

    def _board(self, board: SignalPoint, heading: Heading) -> None:
        groups = groups_at_board(self.line.layout, board)
        for behind in self._unguarded(heading, groups):
            message = msg(
                "A train in staff responsible passes the board unhindered. No Eurobalise group "
                "straddles it, or has its N_PIG 0 at it or 4 to 7 m before it."
            )
            self._refute(claims.BOARD, error(board, "km", message), heading, {"mode": "SR"}, behind)
        for _, group, direction in groups:
            found = self._readings.of(group, direction)
            if not found:
                self.proof.not_judged(claims.BOARD, board, msg("A group has no telegrams."))
            for reading in found:
                self._stop_at(board, heading, reading)
            if found:
                self._position(board, heading, found)

    def _position(self, board: SignalPoint, heading: Heading, found: list[GroupReading]) -> None:
        """A train that starts at the board in the wrong level is caught by the group there."""
        group = found[0].heard.group
        if any(each.number in (41, 46) for one in found for each in one.heard.packets):
            self.proof.proven(claims.POSITION, group)
            return
        message = msg(
            "A train that starts at {board} in the wrong level, or without a session, is not "
            "caught here. The group needs the role Pos.",
            board=board.label,
        )
        conditions = {"level": self.line.other}
        self._refute(claims.POSITION, warning(group, "roles", message), heading, conditions)

    def _unguarded(self, board: Heading, groups: list[Passing[EtcsGroup]]) -> Iterator[Path]:
        """The ways back from a board that pass none of its groups."""
        if any(each.distance >= 0 or -each.distance < board.turned().left for each in groups):
            return
        guards = {id(each.item) for each in groups}
        for way in ways(board.turned(), FARTHEST + 1):
            if not any(id(each.item) in guards for each in self.network.etcs_groups.on(way)):
                yield way

    def _stop_at(self, board: SignalPoint, heading: Heading, reading: GroupReading) -> None:
        heard = reading.heard
        if not self._trial.trips("SR", heard):
            message = msg(
                "A train in staff responsible passes {board} unhindered. The group must send "
                "packet 137 with “stop” in the board's direction.",
                board=board.label,
            )
            field = self.line.field_of(heard, next(iter(heard.of(137)), None))
            conditions = {**reading.conditions, "mode": "SR"}
            self._refute(claims.BOARD, error(heard.group, field, message), heading, conditions)
        elif heard.marker and self._in_service(heading):
            message = msg(
                "While its cover is laid, a train in staff responsible ignores the group and "
                "passes {board} unhindered. The track is in service on both sides of the cover.",
                board=board.label,
            )
            conditions = {"mode": "SR", "covers": self._laid(heard.marker)}
            self._refute(claims.BOARD, error(heard.group, "km", message), heading, conditions)
        elif heard.marker:
            missing = msg(
                "While its cover is laid, the group stops no train. The plan cannot show that the "
                "board is then out of service."
            )
            self.proof.not_judged(claims.BOARD, board, missing, Severity.WARNING)
        else:
            self.proof.proven(claims.BOARD, board)

    def _laid(self, marker: tuple[int, int]) -> dict[str, str]:
        return {each.name: "laid" for each in self.line.plan.covers if each.code == marker[1]}

    def _in_service(self, place: Heading) -> bool:
        """Whether the nearest groups that trains read, both ways on its track, are of E2/E3."""

        def tells(each: Passing[EtcsGroup]) -> bool:
            found = self._readings.of(each.item, each.direction)
            return bool(each.item.roles and found and not found[0].heard.marker)

        def is_inside(start: Heading) -> bool:
            return any(
                each.item.track == place.track
                and sides_after(self.network, each.item, opposite(each.direction)) == {"inside"}
                for each in self.network.etcs_groups.first(start, tells, branching=False)
            )

        return is_inside(place) and is_inside(place.turned())

    def _shunting(self, group: EtcsGroup) -> None:
        for index, role in enumerate(group.roles):
            if role.inbound is None:
                continue
            outbound = opposite(role.inbound)
            if role.role == "SH_limit" or (role.role in _SYSTEM_BORDERS and role.stop_shunting):
                self._barrier(group, outbound, f"roles.{index}", role.role == "SH_limit")
            elif role.role == "LTO_e2/3" and not self._barred(group):
                missing = msg(
                    "A shunting movement ignores the border, and nothing there stops it. Whether "
                    "that is a risk is left to the designer."
                )
                self.proof.not_judged(claims.SHUNTING, group, missing)

    def _barred(self, border: EtcsGroup) -> bool:
        """Whether it, or the border's other LTO, stops shunting."""
        near = self.network.etcs_groups.near(self.network.heading(border), 2 * _RUN, 2 * _RUN)
        found = (each for one in near for way in BOTH for each in self._readings.of(one.item, way))
        return any(self._trial.trips("SH", each.heard) for each in found)

    def _barrier(self, group: EtcsGroup, outbound: Direction, field: str, opens: bool) -> None:
        """One that `opens` may let shunting past in a row, but not in all."""
        found, heading = self._readings.of(group, outbound), self.network.heading(group, outbound)
        passing = [each for each in found if not self._trial.trips("SH", each.heard)]
        rows = [each for each in found if each.occasion is Occasion.ROW]
        if opens and any(each not in passing for each in rows):
            passing = [each for each in passing if each.occasion is not Occasion.ROW]
        if heading and passing:
            message = msg(
                "A shunting movement passes outbound unhindered. The group must stop it with "
                "packet 132."
            )
            conditions = {**passing[0].conditions, "mode": "SH"}
            self._refute(claims.SHUNTING, error(group, field, message), heading, conditions)
        elif heading and found and (marker := found[0].heard.marker) and self._in_service(heading):
            message = msg(
                "While its cover is laid, a shunting movement ignores the group and passes "
                "unhindered. The track is in service on both sides of the cover."
            )
            conditions = {"mode": "SH", "covers": self._laid(marker)}
            self._refute(claims.SHUNTING, error(group, field, message), heading, conditions)
        elif found:
            self.proof.proven(claims.SHUNTING, group)

    def _limit(self, area: ShuntingArea, guard: Guard, listed: set[int]) -> None:
        point, heading, field = guard.limit
        self._trial.listed = listed
        found = (r for g in guard.groups for way in BOTH for r in self._readings.of(g, way))
        passes = any(e.heard.marker or not self._trial.trips("SH", e.heard) for e in found)
        self._trial.listed = None
        if guard.beyond is None:
            message = msg(
                "No group on this track trips a shunting movement at or beyond {name}.",
                name=point.label,
            )
        elif guard.beyond:
            message = msg(
                "No group lies at {name}. A shunting movement is not tripped until {group}, "
                "{metres} m beyond it.",
                name=point.label,
                group=guard.groups[0].label,
                metres=metres(guard.beyond),
            )
        elif passes:
            message = msg(
                "While a cover is laid, the group at {name} trips no shunting movement.",
                name=point.label,
            )
        else:
            self.proof.proven(claims.LISTED, area)
            return
        conditions = {"mode": "SH", "shunting_area": area.name}
        remark = warning(area, field, message)
        self._refute(claims.LISTED, remark, heading, conditions, beyond=guard.beyond or 0)


def _example(network: Network, behind: Path, beyond: int, conditions: Conditions) -> CounterExample:
    """`behind` leads back from the place."""
    before = behind.then(straight_on(behind.end, _RUN)).backwards()
    return CounterExample(before.then(straight_on(before.end, beyond + _RUN)), None, conditions)

"""From the telegrams of a group to the packets that the train acts on."""

from functools import partial

from telegrams.etcs.contents import Identity, named_groups, step
from telegrams.etcs.telegram import Packet, Telegram
from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.proof.etcs.state import RADIO_LEVELS
from telegrams.simulation.journey import Journey, expected, figure
from telegrams.simulation.run import Result
from telegrams.simulation.trackside import Station, telegrams_of

_ANY_COUNT, _NO_COUNT = 255, 254
_NEXT, _PREVIOUS = 1, 2
_UNKNOWN_GROUP = 16383
_TRIP, _BRAKE = 0, 1


def identity(station: Station) -> Identity:
    header = telegrams_of(station.healthy)[0].header
    return Identity(header.nid_c, header.nid_bg)


class Reception:
    def __init__(self, journey: Journey) -> None:
        self.journey = journey
        self._links: list[tuple[Identity, float, float, bool]] = []
        """The groups that packet 5 has announced: from where, to where, and whether nominal."""
        self._silent: dict[Identity, Station] = {}

    @property
    def linking(self) -> bool:
        """The RBC is taken to link every linked group along an authority."""
        by_radio = self.journey.level in RADIO_LEVELS and self.journey.mode == "FS"
        return by_radio or bool(self._links)

    def answering(self, station: Station) -> list[Telegram]:
        """The telegrams of the balises that are alive."""
        found = telegrams_of(station.sent)
        if not found:
            self._miss_by_radio(station)
        return found

    def packets(self, station: Station, read: list[Telegram]) -> list[Packet] | None:
        """None for a group that the train does not take in."""
        journey = self.journey
        packets = [packet for telegram in _distinct(read) for packet in telegram.packets]
        if cause := _inconsistency(read):
            journey.report("BV/balise-error", expected(station), station, cause)
            if any(each.number == 145 for each in station.applying(packets)):
                return None
            journey.stop("braked", station, msg("The balise error brakes the train."))
        packets = self._directed(station, read, packets)
        self._links = [link for link in self._links if not self._meets(link, station)]
        numbers = tuple(dict.fromkeys(each.number for each in packets))
        said = msg("Packets {numbers}.", numbers=numbers) if numbers else msg("No packet applies.")
        journey.log("group", said, station)
        return packets

    def link(self, station: Station, packet: Packet) -> None:
        self.forget_links()
        at = station.distance
        for named, values in named_groups(packet, identity(station).nid_c):
            at += values["D_LINK"] * step(packet) / 1000
            slack = values["Q_LOCACC"] + 1
            link = (named, at - slack, at + slack, bool(values["Q_LINKORIENTATION"]))
            self._links.append(link)
            missed = partial(self._miss, station, link, values["Q_LINKREACTION"])
            self.journey.at(at + slack, missed, last=True)

    def forget_links(self) -> None:
        self._links = []

    def _directed(
        self, station: Station, read: list[Telegram], packets: list[Packet]
    ) -> list[Packet]:
        """One balise gives no direction. TDOK 2013:0630, 7.1, tells what a half pair does."""
        header = read[0].header
        if len(read) > 1:
            return station.applying(packets)
        if header.n_total:
            self.journey.log("group", msg("A balise is missed; its duplicate is read."), station)
        if header.q_link and self.linking:
            return station.applying(packets)
        if header.n_total:
            message = msg(
                "Without linking, a real train may not know its direction from one balise. The "
                "group is accepted here."
            )
            self.journey.not_judged(station, message)
            return station.applying(packets)
        if any(each.q_dir == int(station.facing) for each in packets):
            message = msg("Without linking, one balise gives no direction: packets are lost.")
            self.journey.report("BV/direction", Severity.WARNING, station, message)
        return [each for each in packets if each.q_dir in (None, 2)]

    def _meets(self, link: tuple[Identity, float, float, bool], station: Station) -> bool:
        named, first, last, nominal = link
        known = named == identity(station) or named.nid_bg == _UNKNOWN_GROUP
        return known and first <= station.distance <= last and nominal == station.facing

    def _miss(
        self, station: Station, link: tuple[Identity, float, float, bool], reaction: int
    ) -> None:
        if link not in self._links:
            return
        self._links.remove(link)
        named, first, last, _ = link
        message = msg(
            "Packet 5 announces group {nid_bg} after {metres} m, but it is not read there in "
            "that direction.",
            nid_bg=named.nid_bg,
            metres=figure((first + last) / 2 - station.distance, 1),
        )
        severity = expected(self._silent.get(named, station))
        self.journey.report("BV/link", severity, station, message)
        if reaction in (_TRIP, _BRAKE):
            result: Result = "tripped" if reaction == _TRIP else "braked"
            self.journey.stop(result, station, msg("The missed link brakes the train."))

    def _miss_by_radio(self, station: Station) -> None:
        self.journey.log("group", msg("No balise answers."), station)
        if station.healthy:
            self._silent[identity(station)] = station
            if self.linking and not self._links:
                message = msg("The RBC decides what a missed group leads to. The run goes on.")
                self.journey.not_judged(station, message)


def _distinct(read: list[Telegram]) -> list[Telegram]:
    """One of each duplicated pair: the one without packet 254, if they differ in that."""
    by_pair: dict[int, Telegram] = {}
    for each in sorted(read, key=lambda t: not any(p.number == 254 for p in t.packets)):
        by_pair[each.header.n_pig - (each.header.m_dup == _PREVIOUS)] = each
    return [telegram for _, telegram in sorted(by_pair.items())]


def _inconsistency(read: list[Telegram]) -> Message | None:
    headers = [each.header for each in read]
    if len({(each.nid_c, each.nid_bg, each.n_total) for each in headers}) > 1:
        return msg("The balises of the group differ in identity.")
    counts = {each.m_mcount for each in headers} - {_ANY_COUNT}
    if len(counts) > 1 or _NO_COUNT in counts:
        return msg("The message counters of the group do not fit together.")
    present = {each.n_pig for each in headers}
    doubled = {each.n_pig + {_NEXT: 1, _PREVIOUS: -1}.get(each.m_dup, 0) for each in headers}
    if missed := tuple(sorted(set(range(headers[0].n_total + 1)) - present - doubled)):
        return msg("N_PIG {numbers} is missed, and has no duplicate.", numbers=missed)
    if len(read) == 1 and headers[0].n_total and not headers[0].q_link:
        return msg("One balise of an unlinked group gives no direction, so it is rejected.")
    return None

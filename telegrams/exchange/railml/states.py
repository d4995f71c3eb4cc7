"""Takes out of a file what is dismantled or no longer valid."""

import datetime
from collections.abc import Iterable

from telegrams.exchange.railml.document import FUNCTIONAL, Node, RailmlReport
from telegrams.exchange.railml.ids import bare
from telegrams.exchange.validity import day_in, is_removed
from telegrams.messages import msg

_LISTS = (FUNCTIONAL, "infrastructure/topology", "infrastructure/geometry")


def drop_removed(root: Node, report: RailmlReport) -> None:
    """A group's balises, a switch's branch and a track's net elements go with it."""
    today = datetime.date.today().isoformat()
    states = _states(root, today)
    lists = [each for path in _LISTS for holder in root.all(path) for each in holder.children]
    gone: set[str] = set()
    nodes = [node for each in lists for node in each.children]
    for node in nodes:
        state = states.get(node.id, "")
        for text in (each.get(key) for each in node.all("isValid") for key in ("from", "to")):
            if text and not _day(text):
                note = msg("A date of validity that is not such as 2027-01-31 is passed over.")
                report.note(note, f"{node.label} ({text})")
        if is_removed(state.removeprefix("other:")) or _ended(node.all("isValid"), today):
            note = msg("What the file says is dismantled, closed or no longer valid is left out.")
            report.note(note, node.label)
            gone.add(node.id or node.label)
            gone.update(_turns(node))
        elif state not in ("", "operational") or _not_begun(node.all("isValid"), today):
            note = msg("What the file says is not in operation, but not removed, is read as built.")
            report.note(note, node.label)
    if not gone:
        return
    tracks = root.all(f"{FUNCTIONAL}/tracks/track")
    gone |= _elements(t for t in tracks if t.id in gone) - _elements(
        t for t in tracks if t.id not in gone
    )
    for each in lists:
        each.children = [node for node in each.children if gone.isdisjoint(_depends_on(node))]


def _states(root: Node, today: str) -> dict[str, str]:
    """By element. A state that has not begun does not count, nor does a closure that is over."""
    found: dict[str, str] = {}
    for holder in root.all("infrastructure/infrastructureStates/infrastructureState"):
        for state in holder.all("elementState"):
            value = (state.get("value") or holder.get("value")).lower()
            periods = _periods(state.descendants()) or _periods(
                each for time in holder.all("validityTime") for each in time.descendants()
            )
            key = bare(state.get("refersToElement"))
            if _ended(periods, today):
                if value == "operational":
                    found.setdefault(key, "closed")
            elif not periods or any(_day(each.get("from")) <= today for each in periods):
                found[key] = value
    return found


def _day(text: str) -> str:
    """As 2027-01-31, or "". Programs write the year 1 where there is no date."""
    day = day_in(text)
    return day.isoformat() if day and day.year > 1 else ""


def _periods(nodes: Iterable[Node]) -> list[Node]:
    return [each for each in nodes if each.get("from") or each.get("to")]


def _ended(periods: list[Node], today: str) -> bool:
    return bool(periods) and all("" < _day(each.get("to")) < today for each in periods)


def _not_begun(periods: list[Node], today: str) -> bool:
    return bool(periods) and all(_day(each.get("from")) > today for each in periods)


def _turns(switch: Node) -> list[str]:
    """The net relations that go with a switch. The track straight through it stays."""
    tags = ("turningBranch", f"{switch.get('branchCourse')}Branch")
    return [bare(ref) for tag in tags for b in switch.all(tag) if (ref := b.get("netRelationRef"))]


def _elements(tracks: Iterable[Node]) -> set[str]:
    parts = (part for each in tracks for part in each.all("linearLocation/associatedNetElement"))
    return {bare(each.get("netElementRef")) for each in parts}


def _depends_on(node: Node) -> list[str]:
    owners = (bare(node.get(key)) for key in ("belongsToBaliseGroup", "belongsToParent"))
    return [node.id or node.label, *owners, node.ref("elementA"), node.ref("elementB")]

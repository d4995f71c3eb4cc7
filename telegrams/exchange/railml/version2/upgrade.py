"""A railML 2 file as railML 3: its signals, balises, stations, routes and other objects."""

from collections import defaultdict

from telegrams.exchange.railml.document import FUNCTIONAL, ElementFault, Node, RailmlReport, tidy
from telegrams.exchange.railml.version2.changes import add_gradients, add_speeds
from telegrams.exchange.railml.version2.switches import Switches
from telegrams.exchange.railml.version2.tracks import Track2, UpgradedTree, read_tracks
from telegrams.messages import msg

_DIRECTIONS = {"up": "normal", "down": "reverse"}
_ASSETS = "interlocking/assetsForIL"
_DETECTORS = "trainDetectionElements/trainDetectionElement"
_PLAIN = {
    "trackTopology/trackBegin/bufferStop": ("bufferStops/bufferStop", None),
    "trackTopology/trackEnd/bufferStop": ("bufferStops/bufferStop", None),
    "trackElements/levelCrossings/levelCrossing": ("levelCrossingsIS/levelCrossingIS", None),
    "ocsElements/derailers/derailer": ("derailersIS/derailerIS", None),
    "ocsElements/trainDetectionElements/trackCircuitBorder": (_DETECTORS, "insulatedRailJoint"),
    "ocsElements/trainDetectionElements/trainDetector": (_DETECTORS, "axleCounter"),
}
_FUNCTIONS = {"main": "main", "combined": "main"} | {
    each: each for each in ("distant", "repeater", "shunting")
}
_READ = {
    *("speedChanges", "gradientChanges", "levelCrossings"),
    *("signals", "balises", "derailers", "trainDetectionElements"),
}


def upgraded(root: Node, report: RailmlReport) -> Node:
    target = UpgradedTree(report)
    version = root.get("version") or next((e.get("version") for e in root.children), "")
    for infrastructure in (
        [root] if root.tag == "infrastructure" else root.all("infrastructure")[:1]
    ):
        tracks = read_tracks(infrastructure, target)
        switches = Switches(tracks, target, along_track=not "" < version < "2.4")
        for track in tracks:
            _objects(track, target)
        _balises(tracks, target)
        _stations(infrastructure, tracks, target)
        for node in infrastructure.all("speedProfiles/speedProfile"):
            target.add("common/speedProfiles/speedProfile", node, influence=node.get("influence"))
        add_speeds(tracks, target)
        add_gradients(tracks, target)
        _routes(infrastructure, switches, target)
    unread = [each.tag for each in root.children if each.tag in ("timetable", "rollingstock")]
    unread += [each.tag for each in root.all("infrastructure")[1:]]
    if unread:
        report.note(msg("A plan has no place for some of the file's lists."), *unread)
    return target.root


def _placed(
    path: str, node: Node, track: Track2, target: UpgradedTree, **attributes: object
) -> Node:
    """A buffer stop has its place from the track end that holds it."""
    source = node.parent if node.tag == "bufferStop" and node.parent else node
    track.require_inside(source)
    made = target.add(f"{FUNCTIONAL}/{path}", node, **attributes)
    track.spot(made, source, _DIRECTIONS.get(node.get("dir")))
    return made


def _objects(track: Track2, target: UpgradedTree) -> None:
    report = target.report
    for source, (path, kind) in _PLAIN.items():
        for node in track.node.all(source):
            with report.trying(node):
                _placed(path, node, track, target, type=kind)
    for node in track.node.all("ocsElements/signals/signal"):
        with report.trying(node):
            _signal(node, track, target)
    holders = (*track.node.all("trackElements"), *track.node.all("ocsElements"))
    lists = [each for holder in holders for each in holder.children]
    if unread := [each.tag for each in lists if each.children and each.tag not in _READ]:
        report.note(msg("A plan has no place for some of the file's lists."), *unread)


def _signal(node: Node, track: Track2, target: UpgradedTree) -> None:
    switchable = node.get("switchable") or None
    made = _placed("signalsIS/signalIS", node, track, target, isSwitchable=switchable)
    function = _FUNCTIONS.get(node.get("type"))
    if function is None and node.get("function") in ("home", "exit", "blocking", "intermediate"):
        function = "main"
    if function:
        signal = target.holder(f"{_ASSETS}/signalsIL").add("signalIL", node, function=function)
        signal.add("refersTo", ref=made.id)
    elif node.get("type") or any(each.tag != "geoCoord" for each in node.children):
        made.add("isBoard")
    if node.get("virtual") in ("true", "1"):
        made.add("signalConstruction", type="virtual")
    elif function and not switchable:
        made.add("signalConstruction", type="light")


def _balises(tracks: list[Track2], target: UpgradedTree) -> None:
    """A balise that no baliseGroup lists is grouped by its countryID and groupID."""
    on = {each: t for t in tracks for each in t.node.all("ocsElements/balises/balise")}
    by_id = {each.id: each for each in on}
    groups: dict[Node, list[Node]] = {}
    for node in (each for t in tracks for each in t.node.all("ocsElements/balises/baliseGroup")):
        with target.report.trying(node):
            refs = sorted(node.all("baliseRef"), key=lambda each: each.whole("sequence") or 0)
            if not refs:
                raise ElementFault(node, msg("The element has no spotLocation."))
            groups[node] = [each.target("ref", by_id) for each in refs]
    listed = {each for members in groups.values() for each in members}
    loose: dict[object, list[Node]] = defaultdict(list)
    for node in on:
        if node not in listed:
            loose[
                (node.get("countryID"), node.get("groupID")) if node.get("groupID") else node
            ].append(node)
    for node, members in (groups | {each[0]: each for each in loose.values()}).items():
        with target.report.trying(node):
            _group(node, members, on, target)


def _group(node: Node, members: list[Node], on: dict[Node, Track2], target: UpgradedTree) -> None:
    first, report = members[0], target.report
    for each in members:
        on[each].require_inside(each)
    own = f"{node.id}/group" if node is first else node.id
    group = target.add(f"{FUNCTIONAL}/baliseGroups/baliseGroup", node, id=own)
    group.add("name", name=node.get("id"))
    on[first].spot(group, first, _DIRECTIONS.get(first.get("dir")))
    numbered = next((each for each in (node, first) if each.get("groupID")), None)
    if numbered:
        identity = {key: numbered.get(key) for key in ("countryID", "groupID")}
        group.add("isEurobaliseGroup", **identity)
    elif {"A", "B"} <= {each.get("name").upper() for each in members}:
        group.add("applicationType", value="NTC")
        report.note(msg("Groups whose balises are called A and B are read as ATC."), group.label)
    apart = len({(on[each], each.get("pos")) for each in members}) == len(members)
    if not apart:
        note = msg(
            "The file has the balises of these groups at one place. They get the usual spacing."
        )
        report.note(note, group.label)
    for each in members:
        balise = target.add(f"{FUNCTIONAL}/balises/balise", each, belongsToBaliseGroup=own)
        if apart:
            on[each].spot(balise, each)


def _stations(infrastructure: Node, tracks: list[Track2], target: UpgradedTree) -> None:
    by_id = {each.node.id: each for each in tracks}
    signals = defaultdict(list)
    for signal in infrastructure.all("tracks/track/ocsElements/signals/signal"):
        signals[signal.get("ocpStationRef")].append(signal.id)
    for node in infrastructure.all("operationControlPoints/ocp"):
        point = target.add(f"{FUNCTIONAL}/operationalPoints/operationalPoint", node)
        entries = [each.get("entry") for each in node.all("designator")]
        for entry in (*entries, node.get("abbrevation"), node.get("code")):
            point.add("designator", entry=tidy(entry))
        equipment, area = point.add("opEquipment"), point.add("areaLocation")
        for signal_id in signals[node.get("id")]:
            equipment.add("ownsSignal", ref=signal_id)
        for ref in node.all("propEquipment/trackRef"):
            for segment in track.segments if (track := by_id.get(ref.get("ref"))) else ():
                area.add("associatedNetElement", netElementRef=segment.node.id)


def _routes(infrastructure: Node, switches: Switches, target: UpgradedTree) -> None:
    """Those of railML 2.5, and of the Norwegian extension before it."""
    for node in (route for held in _own(infrastructure, "routes") for route in _own(held, "route")):
        route = target.add(f"{_ASSETS}/routes/route", node)
        route.add("routeEntry").add("refersTo", ref=node.get("entryRef"))
        route.add("routeExit").add("refersTo", ref=node.get("exitRef"))
        for each in _own(node, "switchAndPosition"):
            leg = switches.legs.get((each.get("switchRef"), each.get("switchPosition")))
            position = route.add("facingSwitchInPosition", inPosition=leg)
            position.add("refersToSwitch", ref=each.get("switchRef"))


def _own(node: Node, tag: str) -> list[Node]:
    return [each for each in node.children if each.tag.rpartition("}")[2] == tag]

"""The questions on a change as a whole, and what each depends on. Yes is the good answer."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from telegrams.messages import Message, joined, msg
from telegrams.plan.model import Plan
from telegrams.release.checklists import Point
from telegrams.release.impact import Impact, Topic
from telegrams.rules.trace import tdok0624, tdok0630, trvinfra
from telegrams.rules.trace.requirements import Requirement
from telegrams.rules.trace.trvinfra_coders import DISTANCES_HOLD, FAIL_SAFE_CIRCUITS


@dataclass(frozen=True)
class Question(Point):
    topics: Topic | None = Topic.ALL
    """None for one that is asked of every change."""

    def is_touched(self, impact: Impact) -> bool:
        return self.topics is None or bool(impact.on_topics(self.topics))


_LAYOUT = Topic.TRACK | Topic.SIGNALS
_WIRING = Topic.CODERS | Topic.CABLES
_TABLES = Topic.ROWS | Topic.CODERS
_ERTMS = _LAYOUT | Topic.EUROBALISES | Topic.ROUTES | Topic.CIRCUITS
_PROTECTION = _LAYOUT | Topic.CIRCUITS | Topic.ROUTES | Topic.TRAINS | Topic.ETCS_SETTINGS
_ATC_SIGNALS = Topic.SIGNAL_WORDS | Topic.PLACES

_DEPENDS: dict[str, Topic | None] = {
    clause: topics
    for clauses, topics in {
        "K161163 K161166": None,
        "K161143": Topic.PROJECT,
        "K161051 K161145": _TABLES | _LAYOUT | Topic.PLACES,
        "K161081 K161103": _TABLES,
        "K161092 K161115 K161155": Topic.CODERS,
        "K161096": _TABLES | Topic.FAULTS,
        "K161110 K161125 K161136 K161141": _WIRING | Topic.TRACK,
        "K161146 K161151": Topic.NAMES | Topic.PLACES,
        "K161158 K161160": _TABLES | Topic.FAULTS | _LAYOUT | Topic.PLACES,
        "K161189": _LAYOUT | Topic.ROUTES,
        "K161190": _PROTECTION | Topic.WORDS | Topic.ROWS | Topic.PLACES,
        "K161196": Topic.TRAINS | Topic.TRACK | Topic.ROUTES,
        "K161685 K161688": Topic.NAMES | Topic.PLACES | _LAYOUT,
        "K161210": Topic.CIRCUITS | _LAYOUT | _ATC_SIGNALS | Topic.EUROBALISES,
        "K161214 K161235 K161243 K161294 K161297 K161701": Topic.CIRCUITS | _LAYOUT,
        "0630/6 0630/7.9 0630/8.1.2.2": _ERTMS | Topic.CODERS,
        "0630/7.1 0630/7.4.1": _ERTMS | Topic.RBCS,
        "0630/7.3.1 0630/7.11": _ERTMS | _ATC_SIGNALS,
        "0630/7.2 0630/7.3.2 0630/7.3.3 0630/7.3.4 0630/7.3.5 0630/7.6.1 0630/7.6.2": _ERTMS,
        "0630/7.7 0630/7.8 0630/7.13 0630/8 0630/8.1": _ERTMS,
        "0630/9 0630/9.1 0630/9.2": _ERTMS | Topic.COVERS,
        "0624/6 0624/7 0624/7.1 0624/8.1 0624/8.2 0624/9 0624/10": _PROTECTION,
        "0624/11 0624/11.1": _PROTECTION | _ATC_SIGNALS | Topic.EUROBALISES,
    }.items()
    for clause in clauses.split()
}
"""By the first clause that asks it. A question that is not listed depends on everything."""

_ASKED_ELSEWHERE = ("K161164", "K161168", "K161171", "K161199")
"""By each file's checklist, and with the simulation's documents."""
_OF_CODERS = "K161051 K161081 K161092 K161096 K161103 K161110 K161115 K161125 K161136 K161141"
_OF_CODERS += " K161155 K161158"

_PLAN = Question(
    "plan",
    msg("Do the changes to the plan agree with the drawings?"),
    msg("Both ways: the plan must also hold all that has changed on the drawings."),
    None,
)
_NEIGHBOURS = Question(
    "neighbours",
    msg("Do the ATC groups before and after each changed one still agree with it?"),
    msg("A warning board with its board, and a distant message with its main signal."),
    Topic.WORDS | Topic.PLACES,
)


def questions_of(plan: Plan) -> list[Question]:
    """What no rule can decide, from the regulations that concern the plan. Each stands once."""
    asking: dict[Message, list[Requirement]] = defaultdict(list)
    for each in _requirements(plan):
        if each.reviewer and each.clause not in _ASKED_ELSEWHERE:
            asking[each.reviewer].append(each)
    found = [_PLAN, _NEIGHBOURS] if plan.atc_groups else [_PLAN]
    for text, requirements in asking.items():
        key = requirements[0].clause
        detail = joined((joined([each.clause, each.subject], " ") for each in requirements), "; ")
        if key != "K161022":
            found.append(Question(key, text, detail, _DEPENDS.get(key, Topic.ALL)))
            continue
        distances = _LAYOUT | Topic.CIRCUITS | Topic.WORDS | Topic.PLACES
        found.append(Question(key, DISTANCES_HOLD, detail, distances))
        if plan.coders:
            found.append(Question(f"{key}:circuits", FAIL_SAFE_CIRCUITS, detail, _WIRING | _TABLES))
    return found


def touched_questions(impact: Impact) -> tuple[list[Question], list[Question]]:
    """Those to ask, and the others. One that only one of the two plans calls for is asked."""
    new = {each.key: each for each in questions_of(impact.after)}
    old = {each.key: each for each in questions_of(impact.before)} if impact.before else {}
    asked = [each for key, each in new.items() if key not in old or each.is_touched(impact)]
    asked += [each for key, each in old.items() if key not in new and each.is_touched(impact)]
    return asked, [each for each in new.values() if each not in asked]


def _requirements(plan: Plan) -> Iterator[Requirement]:
    concerned = [
        (trvinfra.ATC, plan.atc_groups or plan.coders),
        (trvinfra.TRACK_CIRCUITS, plan.insulated_joints),
        (tdok0630.REGULATION.requirements, plan.etcs_groups),
        (tdok0624.REGULATION.requirements, plan.signal_points),
    ]
    absent = set() if plan.coders else set(_OF_CODERS.split())
    if not any(each.type == "OCS950" for each in plan.coders):
        absent.add("K161160")
    for requirements, objects in concerned:
        if objects and plan.national_rules:
            yield from (each for each in requirements if each.clause not in absent)

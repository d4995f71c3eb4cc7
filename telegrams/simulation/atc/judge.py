"""Turns what the ATC train finds into the findings of a run."""

from dataclasses import replace

from telegrams.findings import Remark, Severity
from telegrams.messages import Message, msg
from telegrams.network.path import Path
from telegrams.plan.values import Item
from telegrams.proof.answers import Conditions, Property
from telegrams.proof.atc.claims import LINK
from telegrams.proof.atc.onboard import NEVER, AtcTrainState
from telegrams.proof.model import NO_CONDITIONS
from telegrams.proof.starts import drawn_tracks, without_footing
from telegrams.simulation.journey import NOT_JUDGED, Journey


class RunJudge:
    def __init__(self, journey: Journey) -> None:
        self.journey = journey
        self.excused = False
        """The train has met a balise that the case has killed, which is no fault of the design."""
        self.missed_link: str | None = None
        course, drawn = journey.course, drawn_tracks(journey.course.network)
        typed = course.layout.routes.get(course.route.name) is course.route
        self._firm = typed or all(each.track in drawn for each in course.path.stretches)

    def proven(self, claim: Property, item: Item) -> None:
        """A run lists only what is wrong or open."""

    def refuted(
        self,
        claim: Property,
        remark: Remark,
        conditions: Conditions = NO_CONDITIONS,
        onward: Path | None = None,
    ) -> None:
        if claim is LINK and remark.severity is Severity.ERROR:
            self.missed_link = remark.item.label
        if self.excused or claim.advice:
            remark = replace(remark, severity=Severity.INFO)
        elif not (self._firm or claim.local):
            remark = without_footing(remark)
        self.journey.find(remark.under(claim.rule))

    def not_judged(
        self, claim: Property, item: Item, missing: Message, severity: Severity = Severity.INFO
    ) -> None:
        self.journey.find(Remark(severity, item, "", missing).under(NOT_JUDGED))

    def name_awaited(self, state: AtcTrainState) -> None:
        distants = [each.source for each in state.told if each.source.reading.distant]
        if distants:
            message = msg("The run does not reach the main signal that the distant message is for.")
            self.not_judged(LINK, distants[-1].group, message)
        elif state.link != NEVER:
            message = msg("The run does not reach the signal group that the distance announces.")
            self.not_judged(LINK, state.told[-1].source.group, message)

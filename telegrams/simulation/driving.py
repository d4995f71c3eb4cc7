"""Drives one staged case from the start of its route."""

from functools import partial

from telegrams.derive.design import Design
from telegrams.findings import Severity
from telegrams.messages import joined, msg
from telegrams.proof.etcs.line_facts import line_of
from telegrams.simulation.atc.train import AtcTrain
from telegrams.simulation.case import train_text
from telegrams.simulation.etcs.train import EtcsTrain
from telegrams.simulation.journey import Journey, figure
from telegrams.simulation.run import Mark, Run, Trace
from telegrams.simulation.staging import Stage
from telegrams.simulation.track_file import track_file
from telegrams.simulation.trackside import Station


def drive(stage: Stage, design: Design) -> Run:
    journey = Journey(stage.case, stage.train, stage.course, stage.stations)
    atc = AtcTrain(journey)
    etcs = EtcsTrain(journey, line_of(design), stage, atc.follow_mode)

    def read(station: Station) -> None:
        if not station.is_atc:
            etcs.read(station)
            return
        if atc.active:
            etcs.timing.first_atc_group(station)
        atc.read(station)

    etcs.begin()
    journey.motion.speed = journey.motion.permitted
    _start(journey)
    for station in stage.stations:
        if problem := station.programme.problem:
            message = msg("The group sends nothing in this run. {cause}", cause=problem)
            journey.report("BV/code-file", Severity.ERROR, station, message)
        journey.at(station.distance, partial(read, station))
    journey.drive()
    last = journey.events.pop()
    atc.end()
    etcs.end()
    journey.events.append(last)
    severities = list(Severity)
    return Run(
        case=stage.case,
        train=stage.train,
        result=journey.result,
        stopped_at=journey.stopped_at,
        level=journey.level,
        mode=journey.mode,
        session=etcs.train.session,
        rbc=etcs.rbc,
        length=stage.course.length,
        findings=tuple(sorted(journey.findings, key=lambda f: severities.index(f.severity))),
        events=tuple(journey.events),
        trace=_trace(journey),
        track_file=track_file(stage),
    )


def _start(journey: Journey) -> None:
    """The first event, and what the plan leaves open."""
    course, train = journey.course, journey.train
    journey.log("start", joined([train_text(train), journey.case.conditions], "; "))
    journey.events.insert(0, journey.events.pop())
    if not course.layout.plan.trains:
        message = msg(
            "The plan has no trains, so a default one runs. K161196 asks for real figures. "
            "{train}.",
            train=train_text(train),
        )
        journey.report("BV/train", Severity.INFO, None, message)
    if course.speeds.parts(0, course.length) is None:
        message = msg("Where the track has no line speed, only the train and the balises limit it.")
        journey.not_judged(None, message)
    highest = max((piece.value for piece in course.speeds.pieces), default=0)
    if highest > train.top_speed:
        message = msg(
            "The line allows {line} km/h, but distances and times are tried at {speed} km/h only.",
            line=figure(highest, 1),
            speed=train.top_speed,
        )
        journey.not_judged(None, message)
    if not journey.stations:
        journey.not_judged(None, msg("The route passes no balise group."), Severity.WARNING)


def _trace(journey: Journey) -> Trace:
    return Trace(
        points=tuple(journey.motion.points),
        line_speeds=tuple(journey.course.speeds_for(journey.train).pieces),
        curves=tuple(journey.motion.curves),
        groups=tuple(
            Mark(
                distance=each.distance,
                group=each.label,
                system="ATC" if each.is_atc else "ETCS",
                facing=each.facing,
                state=each.state,
            )
            for each in journey.stations
        ),
        states=tuple(journey.states),
    )

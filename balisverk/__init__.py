"""The Python interface of Balisverk. It needs neither Django nor a database.

    import balisverk

    plan = balisverk.propose(balisverk.read_plan("fixtures/motesby.json"), "atc")
    for file in balisverk.build(plan).files:
        print(file.name)

Input that cannot be used raises `Refusal`. `str()` of it, or of a finding's message, is English
unless it is called inside `with speaking("sv")`.
"""

from balisverk.plans import build, check, propose, read_plan, routes, simulate, write_plan
from telegrams.build import Build, BuiltFile
from telegrams.etcs.codec import decode, user_data
from telegrams.etcs.meanings import explain
from telegrams.etcs.shaping import deshape, shape
from telegrams.etcs.telegram import Header, Telegram
from telegrams.etcs.text import parse_packet
from telegrams.findings import Finding, Severity
from telegrams.messages import Refusal, speaking
from telegrams.plan.model import Plan
from telegrams.simulation.case import Case
from telegrams.simulation.run import Simulation

__all__ = [
    "Build",
    "BuiltFile",
    "Case",
    "Finding",
    "Header",
    "Plan",
    "Refusal",
    "Severity",
    "Simulation",
    "Telegram",
    "build",
    "check",
    "decode",
    "deshape",
    "explain",
    "parse_packet",
    "propose",
    "read_plan",
    "routes",
    "shape",
    "simulate",
    "speaking",
    "user_data",
    "write_plan",
]

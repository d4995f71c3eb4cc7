"""The documents of K161198 and K161199."""

import pytest

from telegrams.etcs.codec import decode
from telegrams.messages import msg, speaking
from telegrams.printouts.document import Signature
from telegrams.simulation.case import Case
from telegrams.simulation.documents import PROTOCOL, REPORT, Particulars, documents
from telegrams.simulation.run import Simulation
from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import simulate
from tests.plans import changed, hillared, plan_of
from tests.printouts import page_texts

GIVEN = Particulars(
    simulated_by="designer",
    signature=Signature(msg("Simulated by"), "signer", "2027-03-01"),
    people=(("reviewer", "Settled the scope"),),
    assignment="New signals",
    equipment="ATC-2.2",
    limits="No branch line",
    statement="Fit for review",
)


@pytest.fixture(scope="module")
def simulated():
    plan = plan_of(hillared())
    extra = [Case(route="Through Hillared", aspects={"HS Hil 21": "Stopp"}), Case(route="Gone")]
    return plan, simulate(plan, standard_cases(plan)[:3] + extra)


def text_of(content):
    return " ".join(" ".join(page_texts(content)).split())


def test_the_track_file_has_the_track_and_what_each_balise_sent(simulated):
    atc, etcs = (run.track_file.splitlines() for run in simulated[1].runs[:2])
    assert atc[:3] == [
        "Balisverk track file: 1",
        "FACILITY\tHillared - Exempelby (invented)",
        "ROUTE\tThrough Hillared\t4000",
    ]
    assert {"SPEED\t3500\t4000\t160", "BALISE\tB\t9,4,12"} <= set(atc)
    assert "GROUP\t500\t11+000\tATC\tnominal\tFS Hil 21\tVänta kör 80" in atc
    assert decode(bytes.fromhex(etcs[-1].split("\t")[2])).telegram.header.nid_bg == 110


def test_the_protocol_names_the_files_and_signs_each_run(simulated):
    files = documents(*simulated, GIVEN)
    assert len(files) == 2 * 4 + 2
    text = text_of(files[PROTOCOL])
    assert text.count("signer") >= 4
    assert "HS Hil 21: Stopp" in text
    assert all(name in text.replace(" ", "") for name in files if name.endswith(".txt"))
    assert "tripped at HS Hil 21" in files["run-004-Through-Hillared.log.txt"].decode()


def test_the_report_has_every_item_of_k161199(simulated):
    files = documents(*simulated, GIVEN)
    text = text_of(files[REPORT])
    assert all(name in text.replace(" ", "") for name in files)
    for part in (
        "designer Ran the simulation",
        "reviewer Settled the scope",
        "New signals",
        "ATC-2.2",
        "JGN30104 R6A",
        "Out of E2",
        "no route called “Gone”",
        "No branch line",
        "not the algorithm of any on-board equipment",
        "unverified speed code",
        "To consider for a closer simulation (K161190)",
        "Runs: 4. Completed: 3. With errors: 1.",
        "Fit for review",
        "BV/distant",
    ):
        assert part in text


def test_a_stored_simulation_gives_the_same_bytes_in_either_language(simulated):
    plan, simulation = simulated
    with speaking("sv"):
        files = documents(plan, Simulation.from_json(simulation.to_json()))
        assert files == documents(plan, simulation)
    assert "Simuleringsrapport" in text_of(files[REPORT])


def test_file_names_are_safe():
    plan = plan_of(changed(hillared(), "routes.0.name", "../Älvsjö: <1>"))
    files = documents(plan, simulate(plan, standard_cases(plan)[:1]))
    assert list(files)[:2] == ["run-001-Alvsjo-1.track.txt", "run-001-Alvsjo-1.log.txt"]

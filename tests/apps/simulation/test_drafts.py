import io
import json
import zipfile

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.facilities.lifecycle import create_facility
from apps.simulation import drafts
from apps.simulation.prefaces import preface_of, write_preface
from telegrams.messages import Refusal
from telegrams.simulation.case import Case
from tests.plans import eurobalises, plan_of

ROUTE = "Through Hillared"
USUAL = {"train": "Default", "mode": "FS", "level": "NTC"}


@pytest.fixture
def run_case(browser, facility, run_jobs):
    """Posts the form, and gives its response or else the run's page."""

    def post(route, **values):
        with run_jobs():
            url = reverse("simulation_case", args=[facility.pk], query={"route": route})
            response = browser.post(url, USUAL | values)
        return browser.get(response.url, follow=True) if response.status_code == 302 else response

    return post


def test_all_routes_are_run_and_listed_with_what_was_not_judged(browser, facility, run_jobs):
    with run_jobs():
        waiting = browser.post(reverse("simulation_all", args=[facility.pk])).url
        assert "<progress" in browser.get(waiting).text
    page = browser.get(waiting, follow=True)
    runs = [row.result for row, *_ in page.context["rows"]]
    assert [(run.case.route, run.result) for run in runs[:3]] == [
        (ROUTE, "completed"),
        ("Into E2", "completed"),
        ("Out of E2", "completed"),
    ]
    for wanted in ("No errors", "? Not judged", "an unverified speed code", "not the algorithm"):
        assert wanted in page.text
    assert "Stale" not in page.text


def test_an_edit_makes_every_page_of_a_run_stale(simulate, life, browser, facility):
    simulation = simulate()
    pages = [reverse("simulations", args=[facility.pk]), simulation.get_absolute_url()]
    pages.append(simulation.runs.first().get_absolute_url())
    assert not any("Stale" in browser.get(url).text for url in pages)
    life.edit("rbcs.0.phone", "1")
    assert all("Stale" in browser.get(url).text for url in pages)


def test_a_design_error_and_a_route_that_cannot_be_driven_show(simulate, life, browser):
    life.edit("atc_groups.2.rows.1.telegrams.A", "4,11,14")
    life.edit("routes.2.legs", [])
    simulation = simulate()
    page = browser.get(simulation.get_absolute_url()).text
    assert simulation.runs.filter(route=ROUTE).first().errors == 1
    assert "Could not be run: Out of E2" in page
    assert simulation.job.findings.filter(rule="BV/distant").exists()


def test_the_form_gives_the_case_and_opens_with_it_again(run_case, browser, facility):
    page = run_case(
        "Into E2",
        mode="SR",
        level="L2",
        dead=[json.dumps(["aTAF", "1"])],
        override=["aTAF"],
        has_list="on",
        unregistered="on",
    )
    case = page.context["run"].case
    assert case == Case(
        route="Into E2",
        train="Default",
        mode="SR",
        level="L2",
        dead={"aTAF": ["1"]},
        override=["aTAF"],
        balise_list=[],
        registered=False,
    )
    query = {"route": "Into E2", "like": page.context["row"].pk}
    form = browser.get(reverse("simulation_case", args=[facility.pk]), query).context["form"]
    again = {name: value for name in form.fields if (value := form[name].value())}
    assert run_case("Into E2", **again).context["run"].case == case


@pytest.mark.parametrize("code", [1, 2, 3, 4, 5])
def test_an_injected_fault_stops_the_train_and_is_no_error(run_case, code):
    run = run_case(ROUTE, **{"fault:K2": code}).context["run"]
    assert run.case.faults == {"K2": code}
    assert (run.result != "completed", run.stopped_at, run.has_errors) == (True, "HS Hil 21", False)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"aspect:HS Hil 99": "Stopp"}, "HS Hil 99 is no longer along the route"),
        ({"aspect:HS Hil 21": "Purple"}, "Purple is not one of"),
        ({"fault:U1": "3"}, "3 is not one of"),
        ({"dead": "["}, "is not one of"),
        ({"has_list": "on"}, "A balise list needs mode SR or SH"),
    ],
)
def test_a_case_that_cannot_be_run_is_refused_on_the_form(run_case, facility, values, cause):
    assert cause in run_case(ROUTE, **values).text
    assert not facility.jobs.exists()


def test_the_documents_can_be_downloaded(simulate, browser, facility):
    simulation = simulate(Case(route=ROUTE))
    place = [facility.pk, simulation.pk]
    archive = browser.get(reverse("simulation_archive", args=place)).getvalue()
    page = browser.get(reverse("simulation_run", args=[*place, 1])).text
    for name, start in {
        "run-001-Through-Hillared.track.txt": b"Balisverk track file: 1",
        "run-001-Through-Hillared.log.txt": b"Facility: Hillared",
        "simulation-protocol.pdf": b"%PDF",
        "simulation-report.pdf": b"%PDF",
    }.items():
        url = reverse("simulation_document", args=[*place, name])
        content = browser.get(url).getvalue()
        assert url in page
        assert content.startswith(start)
        assert zipfile.ZipFile(io.BytesIO(archive)).read(name) == content
    assert browser.get(reverse("simulation_document", args=[*place, "a\0"])).status_code == 404


def test_only_a_designer_runs_and_only_members_read(simulate, member, client, facility, designer):
    run = simulate().runs.first()
    reviewer = member("reviewer")
    with pytest.raises(PermissionDenied):
        drafts.start(reviewer, facility)
    client.force_login(reviewer)
    assert client.get(run.get_absolute_url()).status_code == 200
    for name in ("simulation_all", "simulation_case", "simulation_preface"):
        assert client.post(reverse(name, args=[facility.pk])).status_code == 403
    client.force_login(member(None))
    assert client.get(run.get_absolute_url()).status_code == 404
    other = create_facility(designer, plan_of(eurobalises({})))
    client.force_login(designer)
    assert client.get(reverse("simulation", args=[other.pk, run.simulation_id])).status_code == 404
    with pytest.raises(Refusal, match="no routes"):
        drafts.start(designer, other)


def test_single_cases_do_not_push_out_a_run_of_all_routes(simulate, facility, monkeypatch):
    monkeypatch.setattr(drafts, "KEPT", 1)
    whole, _, last = simulate(), simulate(Case(route=ROUTE)), simulate(Case(route="Into E2"))
    assert set(facility.simulations.all()) == {whole, last}


def test_lists_take_no_more_queries_for_more_rows(simulate, browser, facility):
    def queries(simulation):
        with CaptureQueriesContext(connection) as captured:
            browser.get(reverse("simulations", args=[facility.pk]))
            browser.get(simulation.get_absolute_url())
        return len(captured)

    assert queries(simulate(Case(route=ROUTE))) == queries(simulate())


def test_a_statement_is_one_persons_about_one_version(designer, facility, member):
    version, texts = facility.version, {"equipment": "ATC2", "limits": "", "statement": "Sound"}
    write_preface(designer, facility, version, **texts)
    assert preface_of(designer, facility, version) == texts
    assert preface_of(designer, facility, version + 1) == texts | {"statement": ""}
    assert preface_of(member("designer"), facility, version) == texts | {"statement": ""}
    with pytest.raises(Refusal, match="has changed"):
        write_preface(designer, facility, version - 1, **texts)

from django.urls import URLPattern, URLResolver, include, path
from django.utils.translation import gettext_lazy as _

from apps.api.routing import api
from apps.facilities.menu import Link, Menu
from apps.simulation.api import simulations
from apps.simulation.api.counter_examples import DraftCounterExamples, RevisionCounterExamples
from apps.simulation.views import counter_examples, results, reviewing, starting

LINKS = [Link(Menu.RESULTS, 15, _("Simulation"), "simulations")]

of_simulations = [
    path("", starting.simulations, name="simulations"),
    path("all/", starting.run_all, name="simulation_all"),
    path("case/", starting.run_case, name="simulation_case"),
    path("counter-example/", counter_examples.of_draft, name="counter_example"),
    path("texts/", starting.preface, name="simulation_preface"),
    path("jobs/<int:pk>/", starting.waiting, name="simulation_job"),
    path("<int:pk>/", results.simulation, name="simulation"),
    path("<int:pk>/runs/<int:number>/", results.run, name="simulation_run"),
    path("<int:pk>/documents/", results.archive, name="simulation_archive"),
    path("<int:pk>/documents/<str:name>", results.document, name="simulation_document"),
]
of_revision = [
    path("", reviewing.tab, name="revision_simulation"),
    path("counter-example/", counter_examples.of_revision, name="revision_counter_example"),
    path("add/", reviewing.add, name="revision_add_case"),
    path("withdraw/", reviewing.withdraw, name="revision_withdraw_case"),
    path("run/", reviewing.run, name="revision_run_cases"),
]
of_facility: list[URLPattern | URLResolver] = [
    path("simulations/", include(of_simulations)),
    path("revisions/<int:number>/simulation/", include(of_revision)),
]
rest_of_simulation = [
    path("", simulations.OneSimulation.as_view(), name="api_simulation"),
    path("proof/", simulations.SimulationProof.as_view(), name="api_simulation_proof"),
    path("runs/", simulations.Runs.as_view(), name="api_runs"),
    path("runs/<int:number>/", simulations.OneRun.as_view(), name="api_run"),
    path("documents/", simulations.Documents.as_view(), name="api_simulation_documents"),
    path(
        "documents/<str:name>/", simulations.OneDocument.as_view(), name="api_simulation_document"
    ),
]
rest_of_revision = [
    path("", simulations.RevisionScope.as_view(), name="api_scope"),
    path("add-case/", simulations.AddCase.as_view(), name="api_add_case"),
    path("withdraw-case/", simulations.WithdrawCase.as_view(), name="api_withdraw_case"),
    path("run/", simulations.RunAdded.as_view(), name="api_run_added"),
]
rest_of_facility: list[URLPattern | URLResolver] = [
    path("counter-examples/", DraftCounterExamples.as_view(), name="api_counter_examples"),
    path(
        "revisions/<int:number>/counter-examples/",
        RevisionCounterExamples.as_view(),
        name="api_revision_counter_examples",
    ),
    path("simulations/", simulations.Simulations.as_view(), name="api_simulations"),
    path("simulations/<int:pk>/", include(rest_of_simulation)),
    path("revisions/<int:number>/simulation/", include(rest_of_revision)),
]
urlpatterns = [
    path("facilities/<int:facility_id>/", include(of_facility)),
    api(path("facilities/<int:facility_id>/", include(rest_of_facility))),
]

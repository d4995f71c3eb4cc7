"""Every page as every role and as a stranger. The REST routes are tried in tests/apps/api."""

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from apps.accounts.models import Role, User
from apps.facilities.lifecycle import create_facility
from apps.facilities.rows import tables
from apps.jobs.queue import start_job
from apps.review import drawings
from tests.plans import eurobalises, plan_of
from tests.reviews import BOARD, Life

ALL = set(Role.values)
DESIGNER, REVIEWER, APPROVER = {"designer"}, {"reviewer"}, {"approver"}

OPEN = """login_code provider_login provider_return password_forgotten password_reset
    login_state health set_language login logout manual"""
OWN = """account provider_connect second_factor authenticator
    password facilities inspector workbook_template traceability inbox public_key tokens
    token_revoke handsets handset_revoke"""
CREATORS = "facility_new upload import_new import_new_preview"
ADMINISTRATORS = "account_trail users user_new user all_roles roles all_tokens"

# Who may GET, who may POST, and the routes: by name, or by the end of it from the colon.
IN_FACILITY = [
    (ALL, ALL, """facility plan_download history find names :show coders:bench jobs job
        job_files job_file job_download printouts print_facility print_group export line_plan
        revisions submission revision revision_plan revision_plan_file revision_line_plan
        revision_drawing revision_files revision_enclosure revision_decision releases release
        release_download commissioning board board_history simulations simulation simulation_job
        simulation_run simulation_archive simulation_document dispensations:edit
        job_report revision_report revision_counter_example
        search history_find object_history change
        track_sections train_routes train_route print_routes"""),
    (ALL, DESIGNER, "drawings"),
    (ALL, ALL, "drawing"),
    (DESIGNER, DESIGNER, "drawing_remove"),
    (ALL, DESIGNER, ":list etcs_settings exchange counter_example"),
    (ALL, DESIGNER, "atc_proposal etcs_proposal consequences proposal_drawing"),
    (ALL, ALL, "release_paper work_list work_list_pdf"),
    ({"field"}, {"field"}, "read_back work_mark"),
    (DESIGNER, DESIGNER, "placing"),
    (ALL, REVIEWER, "revision_warnings revision_questions revision_simulation"),
    (ALL, DESIGNER | REVIEWER | APPROVER, "revision_comments revision_file"),
    (DESIGNER, DESIGNER, """facility_settings facility_remove :new :edit :copy :remove :move :sheet
        :offers :take :border :positions :aspects import_preview submit revision_recall
        simulation_all simulation_case simulation_preface revision_run_cases :split :meetings
        undo revert reset line_plan_add line_plan_move cancel_job"""),
    (DESIGNER | REVIEWER, DESIGNER | REVIEWER, "start_job"),
    (REVIEWER, REVIEWER, "revision_review revision_add_case revision_withdraw_case"),
    (REVIEWER | APPROVER, REVIEWER | APPROVER, "revision_return"),
    (APPROVER, APPROVER, "revision_approve release_pack release_in_service"),
    (set(), set(), "facility_copy"),  # none of these accounts may create facilities
]  # fmt: skip


def pages(patterns=None, prefix="", namespace="", arguments=()):
    """The name and the arguments of each route outside the REST API."""
    for each in patterns or get_resolver().url_patterns:
        route, named = prefix + str(each.pattern), (*arguments, *each.pattern.converters)
        if isinstance(each, URLResolver):
            inner = f"{each.namespace}:" if each.namespace else namespace
            yield from pages(each.url_patterns, route, inner, named)
        elif not route.startswith("api/"):
            yield namespace + each.name, named


# All that opens for field staff. The routes of a revision do too, once it is approved.
FIELD = """facility releases release release_download release_paper commissioning board
    board_history work_list work_list_pdf read_back work_mark"""


def allowed(name):
    closed = set() if name in FIELD.split() else {"field"}
    for key in (name, f":{name.partition(':')[2]}"):
        for get, post, names in IN_FACILITY:
            if key in names.split():
                return {"get": get - closed, "post": post - closed}
    pytest.fail(f"{name} is not in the table")


@pytest.fixture
def url(facility, designer, member, run_jobs):
    """Gives a route's address in a facility with a release, an open revision and draft files."""
    life = Life(facility, designer, member("reviewer"), member("approver"), run_jobs)
    life.commission()
    life.edit(f"{BOARD}.balises.0.telegram", "7,2,1")
    drawing = drawings.add(designer, facility, "1234-001", "plan.pdf", b"%PDF-1.7")
    revision = life.submit()
    with run_jobs():
        job = start_job(designer, facility, "build")

    def address(name, arguments):
        section = {"cables": "atc_groups", "packets": "etcs_groups", "print_group": "atc_groups"}
        kind = name.partition(":")[0]
        table = tables().get(section.get(kind, kind))
        row = table.objects.filter(facility=facility).first() if table else job
        if name.startswith("drawing"):
            row = drawing
        if name == "revision_enclosure":
            row = revision.enclosures.first()
        values = {
            "facility_id": facility.pk,
            "pk": row.pk if row else 1,
            "number": 2 if name.startswith("revision") else 1,
            "name": "A" if kind == "cables" else "Hil_004.bal",
            "file_id": job.files.first().pk,
            "section": "atc_groups",
            "kind": {"names": "tracks", "line_plan_add": "loop"}.get(name, "plan"),
            "extension": "csv",
            "index": 0,
        }
        return reverse(name, kwargs={key: values[key] for key in arguments})

    return address


def logged_in(user):
    client = Client()
    client.force_login(user)
    return client


def call(client, method, address):
    with transaction.atomic():
        form = {"kind": "check", "text": "A comment"} if method == "post" else {}
        response = getattr(client, method)(address, form)
        transaction.set_rollback(True)
    return response


def test_every_page_of_a_facility(url, facility, member):
    members = {role: logged_in(member(role, f"another {role}")) for role in Role.values}
    outsider = User.objects.create_user("outsider", creates_facilities=True)
    create_facility(outsider, plan_of(eurobalises({})))
    strangers = [logged_in(outsider), logged_in(User.objects.create_superuser("administrator"))]
    wrong, opened = [], 0
    for name, arguments in (page for page in pages() if "facility_id" in page[1]):
        address = url(name, arguments)
        for method, roles in allowed(name).items():
            assert call(Client(), method, address)["Location"].startswith("/login/")
            for stranger in strangers:
                response = call(stranger, method, address)
                assert response.status_code in (404, 405), (name, method)
                assert facility.name not in response.text
            for role, client in members.items():
                status = call(client, method, address).status_code
                opened += status == 200
                if status != 405 and (status == 403) == (role in roles):
                    wrong.append((name, method, role, status))
    assert not wrong, "\n".join(map(str, wrong))
    assert opened > 400


def test_every_other_page(url, facility, member):
    stranger = logged_in(member(None))
    for name, arguments in (page for page in pages() if "facility_id" not in page[1]):
        assert name in f"{OPEN} {OWN} {CREATORS} {ADMINISTRATORS}".split()
        if name in OPEN.split():
            continue
        address = url(name, arguments)
        for method in ("get", "post"):
            assert call(Client(), method, address)["Location"].startswith("/login/")
            response = call(stranger, method, address)
            assert facility.name.encode() not in response.getvalue()
            if response.status_code != 405:
                assert (response.status_code == 403) == (name not in OWN.split()), (name, method)

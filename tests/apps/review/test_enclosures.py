import zipfile

import pytest
from django.utils.html import format_html

from apps.accounts.models import Membership, Role
from apps.review import releasing
from apps.review.eligibility import waiting_for
from apps.review.enclosures import Contribution, Contributor, contributors, enclose
from apps.review.frozen import signing_hash
from apps.review.keys import public_key
from telegrams.messages import Refusal, verbatim
from telegrams.release.archive import verify_archive


class Simulation(Contributor):
    def __init__(self):
        self.ran, self.lacks = [], None

    def contribute(self, revision, plan, files, progress):
        return Contribution({"routes.txt": plan.routes[0].name.encode()})

    def panel(self, request, revision):
        return format_html("<h2>Runs of {}</h2>", revision.note)

    def bar(self, user, revision):
        return verbatim("You ran the simulation.") if user in self.ran else None

    def missing(self, revision):
        return self.lacks


@pytest.fixture
def simulation():
    contributors().append(Simulation())
    yield contributors()[-1]
    contributors().pop()


def test_documents_are_shown_signed_and_released(life, simulation, browser):
    revision = life.submit("Ä2712")
    assert "<h2>Runs of Ä2712</h2>" in browser.get(revision.get_absolute_url()).text
    life.tick(revision)
    seen = signing_hash(revision)
    report = enclose(life.designer, revision, "Report 1.txt", b"completed")
    assert (
        browser.get(f"{revision.get_absolute_url()}enclosures/{report.pk}/").getvalue()
        == b"completed"
    )
    with pytest.raises(Refusal, match="new enclosure"):
        life.sign(revision, Role.REVIEWER, digest=seen)
    with pytest.raises(Refusal, match="not ticked yet: 1"):
        life.sign(revision, Role.REVIEWER)
    life.review(revision)
    with pytest.raises(Refusal, match="awaits review"):
        enclose(life.designer, revision, "Late.txt", b"")
    with releasing.archive_of(life.designer, life.approve(revision)) as file:
        assert verify_archive(file, public_key()).faults == []
        assert zipfile.ZipFile(file).read("enclosures/routes.txt") == b"Through Hillared"
        assert zipfile.ZipFile(file).read("enclosures/Report 1.txt") == b"completed"


def test_a_contributor_bars_a_reviewer_and_holds_up_the_signing(life, simulation, member):
    revision, other = life.submit(), member("reviewer", "other")
    life.tick(revision)
    simulation.ran, simulation.lacks = [life.reviewer], verbatim("A route is not run.")
    assert (list(waiting_for(life.reviewer)), list(waiting_for(other))) == ([], [revision])
    with pytest.raises(Refusal, match="You ran the simulation"):
        life.sign(revision, Role.REVIEWER)
    with pytest.raises(Refusal, match="not ticked"):
        life.sign(revision, Role.REVIEWER, other)
    life.tick(revision, other)
    with pytest.raises(Refusal, match="A route is not run"):
        life.sign(revision, Role.REVIEWER, other)
    simulation.lacks = None
    assert life.sign(revision, Role.REVIEWER, other)


def test_the_author_of_an_enclosure_does_not_review(life):
    revision = life.submit()
    Membership.objects.create(user=life.reviewer, facility=life.facility, role=Role.DESIGNER)
    enclose(life.reviewer, revision, "run.txt", b"completed")
    with pytest.raises(Refusal, match="K161185"):
        life.tick(revision)
    for name in ("../run.txt", "", "a/b", "RUN.TXT"):
        with pytest.raises(Refusal, match="enclosure"):
            enclose(life.designer, revision, name, b"other")

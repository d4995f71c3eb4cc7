import pytest
from kombu.exceptions import OperationalError

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.jobs import generating, queue, running, sharing
from apps.jobs.models import Job, Product
from apps.review import packing
from apps.review.integrity import manifest_of
from apps.review.models import Package
from telegrams import build as building
from tests.reviews import BOARD, Life


class Killed(BaseException):
    pass


@pytest.fixture
def deliver(settings, monkeypatch, run_jobs):
    """deliver(f) has f take each message to an assistant at once. Hillared has 9 parts:
    five batches of files and four sets of rules."""
    settings.CELERY_BROKER_URL = "memory://"
    monkeypatch.setattr(building, "BATCH", 3)
    return lambda take: monkeypatch.setattr(
        sharing.assist_job, "apply_async", lambda arguments, retry: take(*arguments)
    )


@pytest.fixture
def finish(designer, facility):
    """Runs a build, and requires the files and findings of a full one."""

    def run():
        job = queue.start_job(designer, facility, "build")
        running.run(job.pk)
        job.refresh_from_db()
        files = [(row.name, bytes(row.content)) for row in job.files.order_by("pk")]
        full = building.build(load_plan(facility))
        assert (job.state, files) == ("done", [(file.name, file.content) for file in full.files])
        findings = [row.finding().data() for row in job.findings.order_by("pk")]
        assert findings == [each.data() for each in full.findings] != []
        return job

    return run


def test_what_assistants_have_made_is_not_made_again(deliver, finish, monkeypatch):
    def assist(job_id):
        sharing.assist_job(job_id)
        monkeypatch.setattr(generating, "generate", None)
        monkeypatch.setattr(generating, "apply_rules", None)
        assert not Job.objects.get(pk=job_id).files.exists()

    deliver(assist)
    job = finish()
    assert (job.parts, job.parts_taken, job.reused) == (9, 10, 0)


def test_a_job_ends_without_its_assistants_and_late_ones_do_nothing(deliver, finish):
    waiting = []
    deliver(waiting.append)
    job = finish()
    assert waiting == [job.pk] * 7
    Product.objects.all().delete()
    sharing.assist_job(job.pk)
    assert not Product.objects.exists()


@pytest.mark.parametrize("end", [Killed, OSError])
def test_a_part_that_dies_is_made_by_the_jobs_own_worker(deliver, finish, monkeypatch, end):
    def dying(codings, etcs):
        raise end

    def assist(job_id):
        with monkeypatch.context() as patch:
            patch.setattr(generating, "generate", dying)
            try:
                sharing.assist_job(job_id)
            except Killed:
                assert end is Killed

    deliver(assist)
    assert finish().parts_taken == 10


def test_a_part_may_be_repeated(deliver, finish):
    def assist(job_id):
        Job.objects.update(parts_taken=0)
        Product.objects.update(seal="")
        sharing.assist_job(job_id)

    deliver(assist)
    finish()


def test_a_job_ends_though_the_broker_is_gone(deliver, finish):
    def refuse(job_id):
        raise OperationalError

    deliver(refuse)
    assert finish().parts_taken == 0


def test_findings_from_before_an_edit_are_not_used(deliver, finish, designer, facility):
    deliver(sharing.assist_job)
    assert finish().errors == 0
    Life(facility, designer, None, None).edit(f"{BOARD}.track", "9")
    deliver(lambda job_id: None)
    assert finish().errors > 0


def test_findings_are_not_used_once_another_facility_has_taken_an_identity(
    deliver, finish, designer, facility
):
    deliver(sharing.assist_job)
    assert not finish().findings.filter(rule="026/3.18.4.4.2").exists()
    twin = load_plan(facility).model_copy(update={"name": "Twin", "main_number": "9999"})
    create_facility(designer, twin)
    job = queue.start_job(designer, facility, "build")
    running.run(job.pk)
    assert job.findings.filter(rule="026/3.18.4.4.2").exists()


def test_assistants_print_a_release(deliver, designer, facility, member, run_jobs, monkeypatch):
    life = Life(facility, designer, member("reviewer"), member("approver"), run_jobs)
    deliver(lambda job_id: None)
    revision = life.review()

    def assist(job_id):
        sharing.assist_job(job_id)
        monkeypatch.setattr(packing, "code_file_printouts", None)

    monkeypatch.setattr(packing, "BATCH", 4)
    deliver(assist)
    members = manifest_of(Package.objects.get(release=life.approve(revision))).members
    assert sum(path.startswith("printouts/") for path in members) == 15

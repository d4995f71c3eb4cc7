import pytest
from kombu.exceptions import OperationalError

from apps.facilities.drafts import load_plan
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
    """deliver(f) has f take each message to an assistant at once. Hillared has 5 parts."""
    settings.CELERY_BROKER_URL = "memory://"
    monkeypatch.setattr(building, "BATCH", 3)
    return lambda take: monkeypatch.setattr(
        sharing.assist_job, "apply_async", lambda arguments, retry: take(*arguments)
    )


@pytest.fixture
def finish(designer, facility):
    """Runs a build, and requires the files of a full one."""

    def run():
        job = queue.start_job(designer, facility, "build")
        running.run(job.pk)
        job.refresh_from_db()
        files = [(row.name, bytes(row.content)) for row in job.files.order_by("pk")]
        full = building.build(load_plan(facility)).files
        assert (job.state, files) == ("done", [(file.name, file.content) for file in full])
        return job

    return run


def test_what_assistants_have_made_is_not_made_again(deliver, finish, monkeypatch):
    def assist(job_id):
        sharing.assist_job(job_id)
        monkeypatch.setattr(generating, "generate", None)
        assert not Job.objects.get(pk=job_id).files.exists()

    deliver(assist)
    job = finish()
    assert (job.parts, job.parts_taken, job.reused) == (5, 6, 0)


def test_a_job_ends_without_its_assistants_and_late_ones_do_nothing(deliver, finish):
    waiting = []
    deliver(waiting.append)
    job = finish()
    assert waiting == [job.pk] * 4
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
    assert finish().parts_taken == 4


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


def test_assistants_are_called_only_where_much_is_to_be_made(deliver, finish, designer, facility):
    life, waiting = Life(facility, designer, None, None), []
    deliver(waiting.append)
    finish()
    life.edit(f"{BOARD}.balises.1.telegram", "7,1,4")
    assert finish().parts == 0
    life.edit("etcs.nid_c", 5)
    assert finish().parts == 5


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

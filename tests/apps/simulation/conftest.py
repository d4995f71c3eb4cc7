import pytest

from apps.simulation import drafts
from tests.apps.review.conftest import life, own_witness  # noqa: F401


@pytest.fixture
def simulate(designer, facility, run_jobs):
    """simulate(*cases) runs them on the draft, and gives the stored simulation."""

    def run(*cases):
        with run_jobs():
            job = drafts.start(designer, facility, cases)
        return facility.simulations.get(job=job)

    return run

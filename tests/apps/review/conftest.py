import pytest

from tests.reviews import Life


@pytest.fixture(autouse=True)
def own_witness(settings, tmp_path):
    """The test database is rolled back after each test, and a witness file rightly is not."""
    settings.AUDIT_WITNESS = tmp_path / "audit-witness"


@pytest.fixture
def life(facility, designer, member, run_jobs):
    return Life(facility, designer, member("reviewer"), member("approver"), run_jobs)

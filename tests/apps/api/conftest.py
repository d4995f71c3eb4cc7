import pytest

from tests.api import Caller, furnish
from tests.apps.review.conftest import life, own_witness  # noqa: F401


@pytest.fixture
def caller(facility):
    """caller(user) has paths that begin below the facility's."""
    return lambda user: Caller(user, f"facilities/{facility.pk}/")


@pytest.fixture
def api(caller, designer):
    return caller(designer)


@pytest.fixture
def furnished(life):  # noqa: F811
    return furnish(life)

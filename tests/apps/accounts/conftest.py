import pytest

from apps.accounts.models import User
from tests.apps.review.conftest import life, own_witness  # noqa: F401


@pytest.fixture
def administrator(db, client):
    user = User.objects.create_user("administrator", is_superuser=True)
    client.force_login(user)
    return user


@pytest.fixture
def issuer(settings):
    """Turns single sign-on on, for tests in which nobody goes to the provider."""
    settings.OIDC_ISSUER = "http://127.0.0.1/never-asked"
    return settings.OIDC_ISSUER

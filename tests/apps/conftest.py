import pytest

from apps.accounts.models import Membership, User
from apps.facilities import kept_drafts
from apps.facilities.lifecycle import create_facility
from tests.plans import hillared, plan_of


@pytest.fixture(autouse=True)
def no_kept_drafts():
    """A draft kept from another test's facility of the same key costs a query to rule out."""
    kept_drafts._drafts.clear()


@pytest.fixture
def designer(db):
    return User.objects.create_user("designer", password="secret", creates_facilities=True)


@pytest.fixture
def facility(designer):
    return create_facility(designer, plan_of(hillared()))


@pytest.fixture
def member(facility):
    """member("reviewer") gives a user with that role in `facility`; member(None) a stranger."""

    def create(role, name=None):
        user = User.objects.create_user(name or f"a {role or 'stranger'}", password="secret")
        if role:
            Membership.objects.create(user=user, facility=facility, role=role)
        return user

    return create


@pytest.fixture
def browser(client, designer):
    """Django's test client, logged in as the designer."""
    client.force_login(designer)
    return client


@pytest.fixture
def run_jobs(monkeypatch, django_capture_on_commit_callbacks):
    """`with run_jobs():` runs the jobs started inside it, in this thread, as it ends."""
    from apps.jobs import queue, running

    monkeypatch.setattr(queue, "send", running.run)
    monkeypatch.setattr(running, "BEAT_SECONDS", 3600)
    return lambda: django_capture_on_commit_callbacks(execute=True)

import pytest

from tests.faults.services import Postgres, Redis
from tests.faults.sites import Site
from tests.remote import verified


@pytest.fixture(scope="module")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="module")
def broker():
    with Redis() as server:
        yield server


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("embedded")) as site:
        yield site
        verified(site)


@pytest.fixture(scope="module")
def services(tmp_path_factory, postgres, broker):
    folder = tmp_path_factory.mktemp("services")
    postgres.sql(f"CREATE DATABASE {folder.name}")
    with Site(folder, DATABASE_URL=postgres.url(folder.name), REDIS_URL=broker.url()) as site:
        yield site
        verified(site)


@pytest.fixture(params=["embedded", "services"])
def site(request):
    return request.getfixturevalue(request.param)

import os

import pytest
from hypothesis import settings

from scripts.catalogues import compile_all

LONG_FILES = (
    "tests/faults/",
    "tests/fuzz/",
    "tests/benchmarks/",
    "tests/apps/api/test_fuzzing.py",
    "tests/apps/handsets/test_fuzzing.py",
    "tests/telegrams/proof/atc/test_against_driving.py",
    "tests/telegrams/proposal/etcs/test_etcs_campaign.py",
)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="Also run the long tests, as CI does.")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: a campaign, which runs in CI and with --long")
    compile_all()


def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.nodeid.startswith(LONG_FILES):
            item.add_marker("long")
    if not (config.getoption("--long") or os.environ.get("CI")):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("long")])
        items[:] = [item for item in items if not item.get_closest_marker("long")]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip fails in CI: {report.longrepr}"
    return report

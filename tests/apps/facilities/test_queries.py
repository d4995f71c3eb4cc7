"""Every page in the menus costs as many queries in a large facility as in a small one."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.facilities import late_findings
from apps.facilities.lifecycle import create_facility, remove_facility
from apps.facilities.rows import tables
from apps.jobs.queue import start_job
from benchmarks.plans import national_data
from tests.api import NEW
from tests.plans import plan_of


def filled(groups):
    """With a share of every kind of object, and a warning for each room."""
    data = national_data(groups)
    track = data["tracks"][0]["name"]
    leg = {"track": track, "from": "1+000", "to": "1+100"}
    some = range(groups // 20)
    days = {"first_day": "2027-01-01", "last_day": "2027-02-01"}
    train = {"length": 100, "top_speed": 100, "braking": 1, "delay": 1}
    granted = {"rule": "K161711", "object": "Room 0", "reference": "D", "reason": "R"}
    point = {"track": track, "km": "1+000", "direction": "rising", "place": "Ute"}
    data["rooms"] += [{"name": f"Room {n}"} for n in some]
    data["lines"] += [{"name": f"Branch {n}"} for n in some]
    data["signal_points"] += [
        point | {"name": str(n), "protection": {"approach": "Kör 80"}} for n in some
    ]
    data["metal_masses"] = [{"name": f"Bridge {n}"} | leg for n in some]
    data["covers"] = [{"name": f"Cover {n}", "code": n, "legs": [leg]} | days for n in some]
    data["trains"] = [{"name": f"Train {n}"} | train for n in some]
    data["dispensations"] = [granted | {"fingerprint": f"{n}"} for n in some]
    return data


def test_no_list_costs_more_queries_for_more_objects(browser, designer, run_jobs, monkeypatch):
    # Small drafts take a way of their own, so both are made to count as large.
    monkeypatch.setattr(late_findings, "MOST_CHECKED_AT_ONCE", 0)

    def counts(groups):
        data = filled(groups)
        facility = create_facility(designer, plan_of(data))
        for _ in range(groups // 40):
            with run_jobs():
                job = start_job(designer, facility, "build")
        assert job.files.exists()
        data["shunting_areas"] = [{"name": f"Area {n}"} for n in range(groups // 20)]
        for section in NEW.keys() - {key for key, value in data.items() if value}:
            data[section] = [NEW[section] | {"name": str(n)} for n in range(groups // 20)]
        listed = create_facility(designer, plan_of(data))
        assert all(table.objects.filter(facility=listed).exists() for table in tables().values())
        urls = [job.get_absolute_url(), job.get_absolute_url() + "files/"]
        for each in (facility, listed):
            menus = browser.get(each.get_absolute_url()).context["menus"]
            urls += [link["url"] for _, links in menus for link in links]
        found = []
        for url in urls:
            with CaptureQueriesContext(connection) as queries:
                page = browser.get(url, follow=True, headers={"Await-Check": "1"})
            assert page.status_code == 200
            found.append((url.split("/", 3)[3].strip("/0123456789")[:4], len(queries)))
        for each in (facility, listed):
            remove_facility(designer, each)
        return found

    few = counts(40)
    assert len(few) > 2 * len(tables())
    assert counts(120) == few

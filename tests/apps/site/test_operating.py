"""What an operator sets up: a proxy, HSTS, probes, metrics, logs and the database."""

import http.client
import logging
import uuid
from datetime import timedelta
from urllib.parse import urlsplit

import psycopg
import pytest
import yaml
from axes.models import AccessLog
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from apps.environment import DECLARED
from apps.site.proxies import client_address, networks
from apps.site.tidying import tidy
from tests.remote import request, until
from tests.servers import Installation, service
from tests.shared import ROOT

TOKEN = "a-token-for-the-test"


@pytest.mark.parametrize(
    ("peer", "forwarded", "client"),
    [
        ("10.1.0.5", "192.0.2.7", "192.0.2.7"),
        ("192.0.2.9", "192.0.2.7", "192.0.2.9"),
        ("10.1.0.5", "198.51.100.1, 192.0.2.7", "192.0.2.7"),
        ("10.1.0.5", "198.51.100.1, 192.0.2.7:4711, 10.1.0.6", "192.0.2.7"),
        ("::ffff:10.1.0.5", "[2001:db8::7]:4711", "2001:db8::7"),
        ("::1", "2001:db8::7", "2001:db8::7"),
        ("10.1.0.5", "192.0.2.7, unknown", "10.1.0.5"),
        ("10.1.0.5", "", "10.1.0.5"),
    ],
)
def test_only_a_trusted_proxy_names_the_client(peer, forwarded, client):
    assert client_address(peer, forwarded, networks("10.1.0.0/16, ::1")) == client


@pytest.mark.parametrize(("proxies", "status"), [("127.0.0.1", 302), ("", 429)])
def test_behind_a_proxy_a_stranger_locks_only_himself_out(designer, settings, proxies, status):
    settings.PROXIES = networks(proxies)

    def log_in(address, password):
        form = {"username": "designer", "password": password}
        return Client().post("/login/", form, headers={"X-Forwarded-For": address}).status_code

    for attempt in range(settings.AXES_FAILURE_LIMIT):
        log_in(f"203.0.113.{attempt}, 192.0.2.66", "wrong")
    assert log_in("192.0.2.66", "secret") == 429
    assert log_in("192.0.2.7", "secret") == status


def test_the_access_log_has_the_account_but_no_secret(browser, settings, caplog):
    caplog.set_level(logging.INFO, "apps.access")
    browser.get("/")
    assert "127.0.0.1" not in caplog.text
    settings.ACCESS_LOG = True
    browser.get("/?q=hunter2")
    Client().get(reverse("password_reset", args=["MQ"]) + "?token=hunter2")
    browser.get("/a%0Aforged line")
    lines = [each.getMessage() for each in caplog.records if each.name == "apps.access"]
    assert lines[0].startswith("127.0.0.1 designer GET '/' 200 ")
    assert len(lines) == 3
    assert not any("hunter2" in line or "\n" in line for line in lines)


def test_every_page_has_a_policy(browser):
    for path in ("/", "/login/", "/nowhere/"):
        policy = browser.get(path)["Content-Security-Policy"]
        for part in ("default-src 'self';", "frame-ancestors 'none'", "form-action 'self'"):
            assert part in policy


@pytest.mark.parametrize(("days", "left"), [(0, 2), (90, 1)])
def test_ended_logins_are_cleared_and_old_records_if_wanted(db, settings, days, left):
    settings.LOGIN_RECORD_DAYS, now = days, timezone.now()
    for key, age in (("old", 91), ("new", -1)):
        Session.objects.create(session_key=key, expire_date=now - timedelta(days=age))
        record = AccessLog.objects.create(username=key)
        AccessLog.objects.filter(pk=record.pk).update(attempt_time=now - timedelta(days=age))
    tidy()
    assert [each.session_key for each in Session.objects.all()] == ["new"]
    assert AccessLog.objects.count() == left


def test_there_are_no_metrics_without_a_token(browser):
    assert browser.get("/metrics/").status_code == 404


def test_a_production_server_behind_a_proxy(tmp_path):
    variables = {
        "BALISVERK_HOSTS": "balisverk.example",
        "BALISVERK_PROXIES": "127.0.0.1",
        "BALISVERK_ACCESS_LOG": "yes",
        "BALISVERK_METRICS_TOKEN": TOKEN,
        "BALISVERK_PROCESSES": "2",
    }
    with Installation(tmp_path, **variables) as site:
        site.serve()
        by_address = {"Host": "10.0.0.5:8000"}
        assert request(site, "GET", "/health/", headers=by_address).status == 200
        assert request(site, "GET", "/login/", headers=by_address).status == 400
        passed_on = {"Host": "balisverk.example", "X-Forwarded-For": "192.0.2.7"}
        for _ in range(10):
            connection = http.client.HTTPConnection(urlsplit(site.url).netloc, timeout=240)
            connection.request("GET", "/login/", headers=passed_on)
            assert (
                connection.getresponse().headers["Strict-Transport-Security"] == "max-age=31536000"
            )
            connection.close()
        until(lambda: site.log().count("192.0.2.7 - GET '/login/' 200") == 10, "the access log")

        for wrong in ({}, {"Authorization": f"Bearer {TOKEN}x"}, {"Authorization": "Bearer å"}):
            assert request(site, "GET", "/metrics/", headers=wrong) == (401, b"")
        scrape = by_address | {"Authorization": f"Bearer {TOKEN}"}
        text = request(site, "GET", "/metrics", headers=scrape).content.decode()
    families = text_string_to_metric_families(text)
    values = {(s.name, *sorted(s.labels.values())): s.value for f in families for s in f.samples}
    assert values["balisverk_requests_total", "200", "GET", "login"] == 10
    assert values["balisverk_healthy", "database"] == 1
    assert values["balisverk_jobs", "queued"] == values["balisverk_queue_seconds",] == 0


def test_preload_is_the_operators_choice(tmp_path):
    site = Installation(tmp_path, BALISVERK_HOSTS="balisverk.example", BALISVERK_HSTS="preload")
    code = (
        "from django.test import Client; "
        "print(Client().get('/static/icon.svg', secure=True)['Strict-Transport-Security'])"
    )
    said = site.run("manage", "shell", "--no-imports", "--command", code)
    assert said.stdout.strip() == "max-age=31536000; includeSubDomains; preload", said.stderr


def test_a_database_that_is_not_utf8_is_refused_at_once(tmp_path):
    url, name = service("TEST_POSTGRES_URL"), f"balisverk_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
        try:
            site = Installation(tmp_path, DATABASE_URL=urlsplit(url)._replace(path=name).geturl())
            backup = ROOT / "tests" / "compatibility" / "0.1" / "backup.zip"
            results = [site.run("serve", "--port", "0"), site.run("restore", backup)]
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
    for result in results:
        assert result.returncode == 2
        assert "has the encoding LATIN1, and must have UTF8" in result.stderr


def test_the_examples_name_real_variables_and_check_both_services():
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    lines = (ROOT / "deploy" / "balisverk.env").read_text().splitlines()
    assert {line.partition("=")[0] for line in lines if line[0] != "#"} <= set(DECLARED)
    for name in ("web", "worker"):
        assert {"BALISVERK_HOSTS", "BALISVERK_PROXIES"} <= set(compose[name]["environment"])
        assert compose[name]["healthcheck"]["test"]

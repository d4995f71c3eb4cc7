import pytest
from django.test import Client

from apps.api.resources import facilities


def told(response):
    body = response.json()
    assert set(body) == {"code", "message", "errors"}
    assert body["message"]
    return response.status_code, body["code"]


def faults(response):
    assert told(response) == (400, "invalid")
    return {each["field"]: each["message"] for each in response.json()["errors"]}


@pytest.mark.parametrize("path", ["rooms/", "copy/", "/api/v1/facilities/"])
def test_a_body_that_cannot_be_read(api, path):
    deep, huge = b"[" * 100_000, b'{"name": ' + b"9" * 5000 + b"}"
    for body in (b'{"name": ', b'{"name": "a", "name": "b"}', b"\xff\x00\x81", deep, huge):
        assert told(api.post(path, body)) == (400, "malformed")
    for body in (b"", b"null", b"[]", b"NaN", b'{"\\ud800": 1}'):
        assert told(api.post(path, body))[0] == 400
    form = api.post(path, b"name=a", media="application/x-www-form-urlencoded")
    assert told(form) == (415, "unsupported_media_type")


def test_errors_of_http_itself_have_the_same_form(api, client, settings):
    assert told(client.get("/api/v1/nothing/")) == (404, "not_found")
    assert told(client.post("/api/v2/facilities/")) == (404, "not_found")
    assert told(api.get(f"rooms/{10**30}/")) == (404, "not_found")
    assert told(api.get("rooms/", accept="text/csv")) == (406, "not_acceptable")
    refused = api.patch("rooms/", {})
    assert told(refused) == (405, "method_not_allowed")
    assert "POST" in refused["Allow"]
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    assert told(api.post("rooms/", {"name": "Kiosk"})) == (413, "too_large")


def test_a_write_without_the_last_slash_stays_a_write(client):
    assert client.post("/api/v1/facilities").status_code == 308


def test_a_crash_tells_nothing_of_its_cause(api, monkeypatch):
    monkeypatch.setattr(facilities, "facilities_of", lambda user: 1 / 0)
    client = Client(
        raise_request_exception=False, headers={"authorization": f"Bearer {api.secret}"}
    )
    response = client.get("/api/v1/facilities/")
    assert told(response) == (500, "server_error")
    assert "division" not in response.text


def test_a_fault_names_its_field_in_the_readers_language(api):
    group = api.rows("atc-groups/")[0]["object"] | {"colour": "red"}
    group["rows"][1]["telegrams"]["A"] = "4,16,0"
    assert set(faults(api.post("atc-groups/", group))) == {"rows.1.telegrams.A", "colour"}
    swedish = {"accept-language": "sv"}
    assert faults(api.post("atc-groups/", group, **swedish))["colour"] == "Nyckeln är okänd."
    assert faults(api.post("copy/", {"nmae": "x"}, **swedish)) == {"nmae": "Nyckeln är okänd."}
    assert api.patch("rooms/", **swedish).json()["message"].startswith("Den här adressen")
    assert faults(api.post("copy/", {"name": 7})) == {
        "name": "This must be text in quotation marks."
    }


def test_a_number_is_never_rounded_to_fit(api):
    body = b'{"name": "Branch", "irregular_km": {"3": 998.5000000000000000001}}'
    assert list(faults(api.post("lines/", body))) == ["irregular_km.3"]


@pytest.mark.parametrize(
    "query",
    [
        "plaec=Hil",
        "coder=",
        "serial=1.5",
        "page=0",
        "page=x",
        "page_size=1001",
        "km_from=12",
        "name=%00",
    ],
)
def test_a_filter_that_cannot_be_used_is_refused(api, query):
    assert list(faults(api.get(f"atc-groups/?{query}"))) == [query.partition("=")[0]]


def test_a_list_without_filters_refuses_them_too(api):
    group = api.rows("atc-groups/")[0]["id"]
    assert list(faults(api.get(f"atc-groups/{group}/findings/?severity=error"))) == ["severity"]

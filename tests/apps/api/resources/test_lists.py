import pytest

from telegrams.plan.model import SECTIONS
from tests.api import NEW
from tests.plans import hillared


@pytest.mark.parametrize("section", [each for each in SECTIONS if each != "dispensations"])
def test_the_life_of_an_object(api, section):
    path, new = section.replace("_", "-") + "/", NEW[section]
    created = api.post(path, new)
    first = created.json()
    assert (created.status_code, first["object"], created["ETag"]) == (201, new, '"2"')
    assert api.rows(path)[-1] == first
    assert api.get("plan/").body[section][-1] == new
    assert api.post(path, new).status_code == 409

    url, renamed = f"{path}{first['id']}/", new | {"name": "Renamed"}
    assert api.put(url, renamed).status_code == 428
    second = api.put(url, renamed, version=2).json()
    assert (second["object"], second["version"]) == (renamed, 3)
    for stale in (api.put(url, new, version=2), api.delete(url, version=2)):
        assert (stale.status_code, stale.json()["current"]) == (412, second)
    assert api.delete(url, version=3).status_code == 204
    assert api.get(url).status_code == 404
    actions = [each["action"] for each in api.rows("audit-trail/?page_size=3")]
    assert actions == ["removed", "changed", "created"]


def test_a_rename_is_followed_and_what_is_named_stays(api):
    coder = api.rows("coders/")[0]
    url = f"coders/{coder['id']}/"
    api.put(url, coder["object"] | {"name": "K9"}, version=1)
    assert [each["label"] for each in api.rows("atc-groups/?coder=K9")] == ["FS Hil 21"]
    assert "FS Hil 21" in api.delete(url, version=2).json()["message"]


def test_paging_and_filters(api):
    def labels(query):
        return [each["label"] for each in api.rows(f"atc-groups/?{query}")]

    everything, first = labels(""), api.read("atc-groups/?page_size=3")
    assert (first["count"], first["previous"]) == (4, None)
    assert labels(first["next"].partition("?")[2]) == everything[3:]
    assert api.get("atc-groups/?page=2").status_code == 404
    assert labels("type=HS") == everything[1:3]
    assert labels("serial=4") == everything[3:]
    api.post("atc-groups/", NEW["atc_groups"])
    for query in ("search=åBY+ht", "after_version=1", "km_from=3%2B100.5&km_to=3%2B100.5"):
        assert labels(query) == ["HT Åby 1"]
    assert labels("km_to=3%2B100.499") == labels("search=.*") == []
    assert labels("km_from=3%2B100.501") == everything


def test_the_telegrams_of_an_atc_group(api):
    group, [row, *_] = api.rows("atc-groups/")[0], hillared()["atc_groups"][0]["rows"]
    telegrams = api.rows(f"atc-groups/{group['id']}/telegrams/")
    sent = {(each["balise"], each["state"]): each for each in telegrams}
    assert ",".join(map(str, sent["A", row["aspect"]]["xyz"])) == row["telegrams"]["A"]
    assert sent["A", row["aspect"]]["inputs"] == row["inputs"]
    assert {("A", f"error{code}") for code in "1234"} < set(sent)


def test_nid_radio_is_text_both_ways(api):
    packet = "P42 Q_DIR=1 Q_RBC=1 NID_C=1 NID_RBC=1 NID_RADIO=99123 Q_SLEEPSESSION=0"
    group = NEW["etcs_groups"] | {"track": "E", "packets": [packet]}
    telegrams = api.rows(f"etcs-groups/{api.post('etcs-groups/', group).json()['id']}/telegrams/")
    assert packet in telegrams[0]["etcs"]["packets"]
    [radio] = [each for each in telegrams[0]["etcs"]["variables"] if each["name"] == "NID_RADIO"]
    assert (radio["raw"], radio["text"]) == (str(0x99123FFFFFFFFFFF), "99123")
    refused = api.post("rbcs/", NEW["rbcs"] | {"phone": 46701234567890})
    assert [each["field"] for each in refused.json()["errors"]] == ["phone"]

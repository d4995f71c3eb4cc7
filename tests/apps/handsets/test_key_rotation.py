"""A handset's folder while the installation's keys change."""

import json

import pytest

from apps.handsets.payloads import HandsetManifest
from apps.review.keys import public_key, signing_key
from apps.site import key_changes
from apps.site.cli.handset import trust
from telegrams.messages import Refusal
from telegrams.release.key_history import Handover, KeyHistory
from tests.apps.handsets.test_sync import OTHER_KEY, refused, resigned
from tests.handsets import approved_files, change, files_in
from tests.keys import own_data_folder


@pytest.fixture(autouse=True)
def data(settings, tmp_path):
    own_data_folder(settings, tmp_path)


def test_a_folder_follows_signed_handovers_and_nothing_else(command, handset, life, folder):
    def pinned():
        return json.loads((folder / ".balisverk" / "ledger.json").read_bytes())["key"]

    life.commission()
    stolen = signing_key()
    command("sync", "--key", stolen.public)
    tag = handset.get("manifest/")["ETag"]
    for _ in range(2):
        key_changes.rotate(life.designer, "Yearly")
    answer = handset.get("manifest/", {"If-None-Match": tag})
    assert answer.status_code == 200
    result = command("sync", "--key", stolen.public)
    assert f"pinned to the new key {public_key()}" in result.stdout
    assert pinned() == str(public_key())

    proof = answer.json()
    own_history = KeyHistory.signed(OTHER_KEY, [Handover.signed(stolen, OTHER_KEY.public)], [])
    for forged, cause in [
        (resigned(proof, stolen, "Hil_009.bal"), "names another key"),
        (resigned(proof, stolen) | {"keys": None}, "names another key"),
        (resigned(proof, OTHER_KEY) | {"keys": own_history}, "no signed handover"),
        (proof | {"keys": proof["keys"] | {"endorsed": ["0" * 64]}}, "history does not fit"),
    ]:
        with pytest.raises(Refusal, match=cause):
            trust.verified(HandsetManifest(**forged), public_key(), life.facility.pk, None)

    files = approved_files(life.commission(change(life)))
    before, key = files_in(folder), key_changes.rotate(life.designer, "Stolen", compromised=True)
    refused(command("sync"), "run again with --new-key")
    refused(command("sync", "--new-key", OTHER_KEY.public), "no signed handover")
    assert files_in(folder) == before
    assert command("sync", "--new-key", key).exit_code == 0
    assert (files_in(folder), pinned()) == (files, str(key))
    refused(command("sync", "--key", stolen.public), "pinned to another key")

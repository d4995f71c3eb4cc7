"""`balisverk handset sync` against a live server."""

import base64
import json
import subprocess
import sys

import pytest
from filelock import FileLock

from apps.handsets.payloads import HandsetBundle, HandsetManifest
from apps.handsets.release_files import ReleaseFiles
from apps.review.keys import public_key, signing_key
from apps.site.cli.handset import trust
from apps.site.cli.handset.connection import Connection
from apps.site.cli.handset.folder import NAME
from telegrams.hashing import canonical, sha256
from telegrams.messages import Refusal
from telegrams.release.archive import ENCLOSURES
from telegrams.release.keys import SigningKey
from telegrams.release.records import Manifest, SignatureRecord, hash_to_sign
from tests.handsets import approved_files, balise, change, channel, files_in
from tests.reviews import BOARD

OTHER_KEY = SigningKey("11" * 32)


def refused(result, cause):
    assert (result.exit_code, cause in result.stderr) == (2, True), result.output


def resigned(proof, key, rename=None):
    """What a server with this key would send, with its first file renamed if asked."""
    manifest, revision = json.loads(proof["manifest"]), json.loads(proof["revision"])
    if rename:
        members, first = manifest["members"], revision["files"][0]
        members[f"files/{rename}"] = members.pop(f"files/{first['name']}")
        first["name"] = rename
    manifest |= {"key": str(key.public), "revision": sha256(canonical(revision))}
    digest = hash_to_sign(manifest["revision"], Manifest(**manifest).folder(ENCLOSURES))
    for each in manifest["signatures"]:
        each["signature"]["digest"] = digest
        each["proof"] = key.sign(SignatureRecord(**each["signature"]).spelled()).hex()
    text = json.dumps(manifest)
    signed = {"manifest": text, "signature": key.sign(text.encode()).hex()}
    return proof | signed | {"revision": json.dumps(revision)}


def test_a_folder_follows_the_releases(command, life, folder, monkeypatch):
    first = life.commission()
    assert "Ä2710, in service" in command("list").stdout
    result = command("sync")
    assert (result.exit_code, f"pinned: {public_key()}" in result.stdout) == (0, True)
    assert files_in(folder) == approved_files(first)
    untouched = (folder / "Hil_002.leu").stat()
    (folder / "notes.txt").write_bytes(b"mine")
    (folder / "Old_001.bal").write_bytes(b"mine")
    (folder / "Hil_003.bal").unlink()
    second = life.commission(change(life))
    result = command("sync", server=None)
    assert "Files: 6. Fetched: 3. Removed: 1." in result.stdout
    assert "Removed Hil_004.bal" in result.stdout
    assert "Old_001.bal is NOT from this release" in result.stdout
    assert files_in(folder) == approved_files(second) | {
        "notes.txt": b"mine",
        "Old_001.bal": b"mine",
    }
    assert "Åsä_004.bal" in files_in(folder)
    assert (folder / "Hil_002.leu").stat().st_ino == untouched.st_ino
    monkeypatch.setattr(ReleaseFiles, "contents", None)
    assert "Fetched: 0. Removed: 0." in command("sync").stdout


def test_only_its_own_unchanged_files_are_replaced_or_removed(command, life, folder):
    old = approved_files(life.commission())
    command("sync")
    new = approved_files(life.commission(change(life)))
    for name in ("Hil_001.il", "Åsä_004.bal", "Hil_004.bal"):
        (folder / name).write_bytes(b"mine")
    before = files_in(folder)
    refused(command("sync"), "not placed by this command: Hil_001.il, Åsä_004.bal")
    assert files_in(folder) == before
    (folder / "Hil_001.il").write_bytes(old["Hil_001.il"])
    (folder / "Åsä_004.bal").write_bytes(new["Åsä_004.bal"])
    for _again in range(2):
        result = command("sync")
        assert (result.exit_code, "Hil_004.bal is WITHDRAWN" in result.stdout) == (1, True)
        assert files_in(folder) == new | {"Hil_004.bal": b"mine"}
    (folder / "Hil_004.bal").unlink()
    life.edit(BOARD, None)
    life.commission()
    result = command("sync")
    assert (result.exit_code, "Åsä_004.bal is NOT from" in result.stdout) == (0, True)
    assert files_in(folder) == new


def test_a_selection_adds_files_and_keeps_the_others_current(command, life, folder):
    life.commission()
    refused(command("sync", "--coder", "K9"), "no file for that place and coder")
    refused(command("sync", "--facility", "Nowhere"), "(Hillared)")
    command("sync", "--coder", "K1", "--facility", "Hillared")
    assert list(files_in(folder)) == ["Hil_001.il"]
    new = approved_files(life.commission(change(life)))
    command("sync", "--place", "Åsä")
    assert files_in(folder) == {name: new[name] for name in ("Hil_001.il", "Åsä_004.bal")}


def test_a_folder_never_mixes_awaiting_and_in_service(command, life, folder):
    old, release = approved_files(life.commission()), change(life)
    assert "NOT IN SERVICE: --awaiting 2" in command("list").stdout
    command("sync")
    refused(command("sync", "--awaiting", 2), "holds the files in service")
    assert files_in(folder) == old
    folder.rename(folder.with_name("elsewhere"))
    assert "NOT IN SERVICE" in command("sync", "--awaiting", 2).stdout
    refused(command("sync"), "Give --awaiting 2")
    assert files_in(folder) == approved_files(release)
    assert "agrees with Ä2711" in command("report", lines=[balise(file="Åsä_004.bal")]).stdout
    life.commission(release)
    refused(command("sync", "--awaiting", 2), "no longer awaits its day")
    assert "Ä2711, in service. Files: 6. Fetched: 0." in command("sync").stdout


def test_a_false_answer_changes_nothing(command, handset, life, folder, monkeypatch):
    life.commission()
    older = handset.get("manifest/").json()
    life.commission(change(life))
    proof, ask = handset.get("manifest/").json(), Connection.ask
    refused(command("sync", "--key", OTHER_KEY.public), "another key than the trusted one")
    assert command("sync").exit_code == 0
    refused(command("sync", "--key", OTHER_KEY.public), "pinned to another key")
    (folder / "Hil_001.il").unlink()
    before = files_in(folder)
    forged = {"files": {"Hil_001.il": base64.b64encode(b"4,14,12").decode()}}
    cases = {
        "older than the folder's": older,
        "another key": resigned(proof, OTHER_KEY),
        "does not fit its signature": proof | {"manifest": proof["manifest"] + " "},
        "does not hold the files": proof | {"revision": older["revision"]},
        "another release": proof | {"release": proof["release"] | {"state": "approved"}},
        "but differs": resigned(proof, signing_key(), "Hil_009.bal"),
        "is not safe": resigned(proof, signing_key(), "../Hil_009.bal"),
        "does not fit the signed manifest": forged,
    }
    for cause, answer in cases.items():

        def falsely(self, path, shape, body=None, answer=answer):
            swapped = (shape is HandsetBundle) == (answer is forged)
            return shape.model_validate(answer) if swapped else ask(self, path, shape, body)

        monkeypatch.setattr(Connection, "ask", falsely)
        refused(command("sync"), cause)
        assert files_in(folder) == before
    twins = HandsetManifest(**resigned(proof, signing_key(), "HIL_002.leu"))
    with pytest.raises(Refusal, match="not safe"):
        trust.verified(twins, None, life.facility.pk, None)


@pytest.mark.parametrize(
    "name",
    [
        "../a_1.bal",
        "/a_1.bal",
        "a\\b_1.bal",
        "C:a_1.bal",
        ".a_1.bal",
        "NUL.bal",
        "a_1.bal\n",
        "a_1.exe",
    ],
)
def test_a_name_that_could_leave_the_folder_is_unsafe(name):
    assert not NAME.fullmatch(name)
    assert all(map(NAME.fullmatch, ("Dk-kh_001.bal", "Å~2F~ö_012.il", "ETCS_999_101.leu")))


def test_a_busy_or_damaged_folder_is_refused(command, life, folder):
    life.commission()
    command("sync")
    with FileLock(folder / ".balisverk" / "lock"):
        refused(command("sync"), "Another sync is running")
    ledger = folder / ".balisverk" / "ledger.json"
    ledger.write_text(ledger.read_text("utf-8").replace("Hil_001.il", "../Hil_001.il"), "utf-8")
    refused(command("sync"), "is damaged")


def test_the_token_comes_from_a_file_or_the_environment(command, handset, life, tmp_path):
    life.commission()
    refused(command("sync", token=None), "BALISVERK_DEVICE_TOKEN")
    refused(command("sync", token="bvd_a\nb"), "not a device's token")
    (tmp_path / "token.txt").write_text(handset.token + "\r\n", "utf-16")
    assert command("sync", "--token-file", tmp_path / "token.txt", token=None).exit_code == 0
    handset.device.revoke()
    refused(command("sync"), "has been revoked")


def test_report_prints_each_outcome_and_can_be_repeated(command, handset, life):
    life.commission()
    refused(command("report", lines=[balise()]), "never been synced")
    command("sync")
    lines = [balise("7,2,3"), "", "not JSON", '{"a": 1, "a": 2}', balise(name="C"), channel()]
    result = command("report", lines=lines, server=None)
    assert result.exit_code == 1
    assert result.stdout.splitlines() == [
        "Hil_004.bal, A: WRONG against Ä2710.",
        "    Fixed telegram: Z reads 3, expected 2",
        "Hil_001.il, channel 1: agrees with Ä2710.",
    ]
    assert [line[:7] for line in result.stderr.splitlines()[:3]] == [
        "Line 3:",
        "Line 4:",
        "Line 5:",
    ]
    again = command("report", "--json", lines=lines[-1:])
    assert (again.exit_code, json.loads(again.stdout)["repeated"]) == (0, True)
    assert (handset.status(), handset.status("K1")) == ("wrong", "verified")


def test_the_client_starts_without_django():
    script = (
        "import sys; from apps.site.cli import main\n"
        "main(['handset', 'sync', '--help'], standalone_mode=False)\n"
        "sys.exit('django' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0

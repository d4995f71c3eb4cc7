"""`balisverk verify RELEASE.zip`, on a real release that is then tampered with."""

import io
import json
import subprocess
import sys
import zipfile

import pytest
from click.testing import CliRunner

from apps.review import releasing
from apps.review.keys import public_key, signing_key
from apps.site.cli import main
from telegrams.hashing import sha256
from telegrams.messages import Refusal
from telegrams.release.archive import verify_archive, write_archive
from telegrams.release.keys import SigningKey

FILE = "files/Hil_001.il"
FORGER = SigningKey("11" * 32)


@pytest.fixture
def members(life):
    with releasing.archive_of(life.designer, life.approve()) as file:
        archive = zipfile.ZipFile(file)
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def verify(tmp_path):
    def run(members, *options, also=()):
        with zipfile.ZipFile(tmp_path / "release.zip", "w") as archive:
            for name, content in [*also, *members.items()]:
                if content is not None:
                    archive.writestr(name, content)
        result = CliRunner().invoke(main, ["verify", str(tmp_path / "release.zip"), *options])
        return result.exit_code, result.output

    return run


def signed_again(members, key, change=lambda manifest: None):
    manifest = json.loads(members["manifest.json"]) | {"key": str(key.public)}
    for name in manifest["members"]:
        manifest["members"][name] = {"sha256": sha256(members[name]), "size": len(members[name])}
    change(manifest)
    content = json.dumps(manifest).encode()
    return members | {"manifest.json": content, "manifest.sig": key.sign(content)}


def test_it_says_whether_the_key_was_trusted(members, verify, tmp_path):
    status, output = verify(members)
    assert (status, "NOT AUTHENTICATED" in output, "Code files: 15" in output) == (0, True, True)
    (tmp_path / "key.pem").write_bytes(public_key().pem())
    for key in (str(public_key()), str(tmp_path / "key.pem")):
        status, output = verify(members, "--key", key)
        assert (status, "NOT AUTH" in output, "key that you trust" in output) == (0, False, True)
    assert verify(members, "--key", str(FORGER.public))[0] == 1
    assert verify(members, "--key", "")[0] == 2
    assert verify(members, "--key", str(tmp_path / "release.zip"))[0] == 2


def test_it_needs_no_django(members, verify, tmp_path):
    verify(members)
    code = (
        "import sys; sys.modules['django'] = None; from apps.site.cli import main;"
        "main(['verify', 'release.zip'])"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stdout[:7]) == (0, b"Intact:"), done.stderr


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_tampering_gives_status_1(members, verify):
    swapped = members | {FILE: members[FILE].replace(b"4,14,0", b"4,14,9")}
    own = signing_key()
    for tampered, fault in (
        (swapped, f"{FILE} has been altered"),
        (members | {"printouts/Hil_001.il.pdf": b""}, "has been altered"),
        (members | {FILE: None}, f"{FILE} is missing"),
        (members | {"files/\x1b[2K.il": b""}, "files/\\x1b[2K.il is not in the manifest"),
        (members | {"manifest.sig": None}, "manifest.sig is missing"),
        (members | {"manifest.json": b"["}, "manifest is damaged"),
        (members | {"manifest.json": members["manifest.json"] + b" "}, "not fit its signature"),
        (signed_again(swapped, FORGER), "another key than the trusted"),
        (signed_again(swapped, own), "not hold the files of the revision"),
        (signed_again(members, own, lambda m: m["signatures"].pop()), "reviewer and an approver"),
        (
            signed_again(
                members, own, lambda m: m["signatures"][0]["signature"].update(person="x")
            ),
            "signature of x does not hold",
        ),
    ):
        status, output = verify(tampered, "--key", str(public_key()))
        assert (status, fault in output) == (1, True), output
    status, output = verify(members, also=[(FILE, swapped[FILE])])
    assert (status, "stands twice" in output) == (1, True)


def test_a_damaged_byte_is_found_unless_every_member_is_whole(members):

    buffer = io.BytesIO()
    manifest, signature = members.pop("manifest.json"), members.pop("manifest.sig")
    write_archive(buffer, manifest, signature, members.items())
    whole = buffer.getvalue()
    for at in [*range(0, 3000, 41), *range(len(whole) - 2500, len(whole), 17)]:
        damaged = io.BytesIO(whole[:at] + bytes([whole[at] ^ 0x0D]) + whole[at + 1 :])
        try:
            faults = verify_archive(damaged).faults
        except Refusal:
            continue
        assert faults or all(zipfile.ZipFile(damaged).read(k) == v for k, v in members.items())


def test_what_is_no_zip_is_unusable(tmp_path):
    (tmp_path / "text.zip").write_text("text")
    for name in ("text.zip", "absent.zip"):
        assert CliRunner().invoke(main, ["verify", str(tmp_path / name)]).exit_code == 2

"""The files that come from outside, and all that is done with one that is accepted."""

import hashlib
import io
import json
import zipfile
from functools import cache

import pytest

from apps.site.backup.archive import Reader
from telegrams.build import build
from telegrams.codefiles.reader import read_file
from telegrams.exchange.formats import format_of
from telegrams.exchange.transfer import Options
from telegrams.messages import Refusal
from telegrams.plan.file import read_plan, write_plan
from telegrams.release.archive import MANIFEST, SIGNATURE, verify_archive
from telegrams.release.keys import SigningKey
from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import simulate
from tests.damage import damaged
from tests.fuzz.fuzzing import fuzz, said
from tests.plans import hillared, plan_of
from tests.shared import ROOT

PLANS = [json.loads(path.read_bytes()) for path in sorted((ROOT / "fixtures").glob("*.json"))]
KEPT = ROOT / "tests" / "compatibility" / "0.1"


def worked(plan):
    """Whatever reads is checked, built and simulated, with findings and never with a refusal."""
    try:
        assert read_plan(write_plan(plan)) == plan
        findings = build(plan).findings
        simulation = simulate(plan, standard_cases(plan)[:3])
    except Refusal as refusal:
        raise AssertionError(refusal) from refusal
    found = [*findings, *(each for run in simulation.runs for each in run.findings)]
    said(*(each.message for each in found), *(each.reason for each in simulation.refused))


@cache
def exported(extension, number):
    return format_of(f"x{extension}").write(plan_of(PLANS[number])).content


def imported(extension, content, chance, number):
    base = chance.choice((None, plan_of(PLANS[number])))
    result = format_of(f"x{extension}").read(content, Options(), base)
    said(*result.notes)
    assert read_plan(write_plan(result.plan)) == result.plan


def test_plan_text():
    fuzz(200, lambda chance: read_plan(chance.encoded(exported(".json", 1))))


def test_plan_values():
    fuzz(40, lambda chance: worked(plan_of(chance.tree(chance.choice(PLANS)))))


def test_plans_whose_objects_clash():
    fuzz(12, lambda chance: worked(plan_of(chance.tree(damaged(hillared(), chance.random(), 4)))))


@pytest.mark.parametrize("resealed", [False, True])
def test_code_files(resealed):
    files = build(plan_of(hillared())).files

    def target(chance):
        file = chance.choice(files)
        if resealed:
            body = chance.encoded(file.content.rpartition(b"\nSHA-256: ")[0])
            content = body + b"\nSHA-256: " + hashlib.sha256(body).hexdigest().encode() + b"\n"
        else:
            content = chance.encoded(file.content)
        read_file(file.name, content)
        assert resealed or content == file.content

    fuzz(300, target)


def test_csv():
    def target(chance):
        number = chance.randrange(len(PLANS))
        imported(".csv", chance.encoded(exported(".csv", number)), chance, number)

    fuzz(60, target)


def test_xlsx():
    def target(chance):
        number = chance.randrange(len(PLANS))
        content = chance.zip(exported(".xlsx", number), lambda _, member: chance.xml(member))
        imported(".xlsx", content, chance, number)

    fuzz(25, target)


def test_railml():
    def target(chance):
        number = chance.randrange(len(PLANS))
        imported(".railml", chance.xml(exported(".railml", number)), chance, number)

    fuzz(40, target)


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def verified(content):
    if faults := verify_archive(io.BytesIO(content)).faults:
        said(*faults)
        raise Refusal(faults[0])


def test_release_zips():
    whole = (KEPT / "release.zip").read_bytes()

    def target(chance):
        content = chance.zip(whole, lambda _, member: chance.binary(member))
        verified(content)
        assert members(content) == members(whole)

    fuzz(100, target)


def test_release_zips_whose_manifest_is_signed_again():
    whole = members((KEPT / "release.zip").read_bytes())
    key = SigningKey(members((KEPT / "backup.zip").read_bytes())["data/signing-key"].decode())

    def target(chance):
        manifest = json.dumps(chance.tree(json.loads(whole[MANIFEST]))).encode()
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, member in (
                whole | {MANIFEST: manifest, SIGNATURE: key.sign(manifest)}
            ).items():
                archive.writestr(name, member)
        verified(content.getvalue())

    fuzz(100, target)


@pytest.mark.parametrize(
    ("name", "read"),
    [("release.zip", verified), ("backup.zip", lambda content: Reader(io.BytesIO(content)))],
)
def test_a_member_that_only_claims_to_be_lzma(name, read):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in members((KEPT / name).read_bytes()):
            archive.writestr(path, b"\0\0\5\0" + b"\xff" * 20)
            archive.getinfo(path).compress_type = zipfile.ZIP_LZMA
    with pytest.raises(Refusal):
        read(content.getvalue())


def test_backups():
    whole = (KEPT / "backup.zip").read_bytes()
    manifest = Reader(io.BytesIO(whole)).manifest

    def target(chance):
        content = chance.zip(whole, lambda _, member: chance.binary(member))
        assert Reader(io.BytesIO(content)).manifest == manifest

    fuzz(60, target)

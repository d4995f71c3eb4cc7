import dataclasses
import random

import pytest

from apps.facilities.drafts import load_plan
from apps.facilities.editing import change_settings
from apps.facilities.lifecycle import create_facility, replace_plan
from apps.jobs import artifact_cache, generating
from apps.jobs.models import Job, Product
from apps.jobs.queue import start_job
from apps.review import contents
from apps.review.frozen import file_hashes
from benchmarks.plans import national_plan
from telegrams.build import build, generate
from telegrams.code_fingerprint import edition_of
from telegrams.derive.coding import Coding, Emission
from telegrams.plan.km import Km
from tests.plans import plan_of
from tests.reviews import BOARD, Life


@pytest.fixture
def built(designer, run_jobs):
    def run(facility):
        with run_jobs():
            job = start_job(designer, facility, "build")
        return Job.objects.get(pk=job.pk)

    return run


@pytest.fixture
def generated(monkeypatch):
    """The labels of the groups whose files jobs have written."""
    labels = []

    def noting(codings, etcs):
        labels.extend(coding.group.label for coding in codings)
        return generate(codings, etcs)

    monkeypatch.setattr(generating, "generate", noting)
    return labels


def files_of(job):
    return [(row.name, bytes(row.content)) for row in job.files.order_by("pk")]


def full_build(facility):
    return [(file.name, file.content) for file in build(load_plan(facility)).files]


def nudge(item, chance):
    at = Km.parse(item["km"])
    item["km"] = str(Km(at.km, max(0, at.mm + chance.choice((-1000, 1000)))))


EDITS = [
    lambda d, c: c.choice([g for g in d["atc_groups"] if "rows" in g])["rows"][0].update(
        aspect=f"Stopp {c.random()}"
    ),
    lambda d, c: c.choice([k for k in d["coders"] if "revision" in k]).update(revision="R5A"),
    lambda d, c: c.choice([k for k in d["coders"] if "revision" in k]).update(type="JGN30105"),
    lambda d, c: [k.update(room="Kiosk 0011") for k in d["coders"][:12] if "room" in k],
    lambda d, c: d["rbcs"][0].update(phone=str(c.randrange(10**9))),
    lambda d, c: nudge(c.choice(d["etcs_groups"][:7]), c),
    lambda d, c: d["tracks"][0]["speeds"][3].__setitem__(1, c.choice((100, 110, 120))),
    lambda d, c: d["etcs"]["national_values"].update(D_NVROLL=c.randrange(2, 20)),
    lambda d, c: d["etcs"].update(version=c.choice(("2.0", "2.1", "2.2"))),
    lambda d, c: d["etcs"].update(nid_c=c.randrange(900)),
    lambda d, c: c.choice(d["etcs_groups"][7:]).update(name=f"Renamed {c.random()}"),
    lambda d, c: c.choice(d["etcs_groups"]).update(nid_bg=c.randrange(100, 16000)),
    lambda d, c: d["atc_groups"].reverse(),
    lambda d, c: d["atc_groups"].pop(c.randrange(len(d["atc_groups"]))),
]


def test_after_any_edit_the_files_are_those_of_a_full_build(designer, built):
    facility, chance = create_facility(designer, national_plan(40)), random.Random(8)
    before = files_of(built(facility))
    for edit in chance.sample(EDITS, len(EDITS)):
        data = load_plan(facility).data()
        edit(data, chance)
        replace_plan(designer, facility, facility.version, plan_of(data))
        job = built(facility)
        after = files_of(job)
        assert after
        assert after == full_build(facility)
        assert 0 < job.reused <= len(set(before) & set(after))
        before = after


def test_only_what_depends_on_an_edit_is_generated(designer, facility, built, generated, browser):
    assert (built(facility).reused, len(generated)) == (0, 14)
    generated.clear()
    Life(facility, designer, None, None).edit("rbcs.1.phone", "004600000009")
    job = built(facility)
    assert (sorted(generated), job.reused) == (["BBG", "Pos 31"], 13)
    assert "has changed: 13" in browser.get(job.get_absolute_url()).text


def test_a_submission_reuses_the_files_of_a_build(designer, facility, built, generated, run_jobs):
    life = Life(facility, designer, None, None, run_jobs)
    built(facility)
    generated.clear()
    life.edit(f"{BOARD}.balises.1.telegram", "7,1,4")
    revision = life.submit()
    assert (generated, revision.job.reused) == (["HT Hil 14+000"], 14)
    hashes = file_hashes(revision)
    frozen = zip(hashes, contents.fetch(hashes.values()), strict=True)
    assert sorted(frozen) == sorted(full_build(facility))


def swap_with_another_group(row):
    other = Product.objects.get(name="files/Hil_003")
    row.update(content=other.content, seal=other.seal)


@pytest.mark.parametrize(
    "tamper",
    [
        lambda row: row.update(content=bytes(row.get().content).replace(b"7,1,6", b"7,2,6")),
        lambda row: row.update(seal="å"),
        lambda row: row.delete(),
        swap_with_another_group,
    ],
)
def test_a_changed_row_never_reaches_a_revision(designer, facility, built, run_jobs, tamper):
    built(facility)
    tamper(Product.objects.filter(name="files/Hil_004"))
    revision = Life(facility, designer, None, None, run_jobs).submit()
    [content] = contents.fetch([file_hashes(revision)["Hil_004.bal"]])
    assert (content, revision.job.reused) == (dict(full_build(facility))["Hil_004.bal"], 14)


def test_a_row_put_back_from_before_an_edit_is_not_used(designer, facility, built):
    built(facility)
    old = list(Product.objects.all())
    Life(facility, designer, None, None).edit(f"{BOARD}.balises.1.telegram", "7,1,4")
    built(facility)
    for row in old:
        row.save()
    assert files_of(built(facility)) == full_build(facility)


def test_files_that_do_not_read_back_are_not_kept(facility, built, monkeypatch):
    monkeypatch.setattr("telegrams.codefiles.writer.seal", lambda blocks: b"garbled")
    job = built(facility)
    assert (job.errors, job.files.count(), Product.objects.count()) == (1, 0, 0)


def test_an_error_gives_no_files_however_many_are_kept(designer, facility, built):
    built(facility)
    etcs = facility.settings().etcs.model_copy(update={"radio_network": None})
    settings = facility.settings().model_copy(update={"etcs": etcs})
    change_settings(designer, facility, facility.settings_version, settings)
    job = built(facility)
    assert (job.errors > 0, job.files.count(), job.reused) == (True, 0, 0)


def test_nothing_made_by_other_code_is_reused(facility, built, monkeypatch, tmp_path):
    editions = set()
    for text in ("VERSION = 1", "VERSION = 2"):
        (tmp_path / "envelope.py").write_text(text)
        editions.add(edition_of(tmp_path))
    assert len(editions) == 2
    for edition in editions:
        monkeypatch.setattr(artifact_cache, "EDITION", edition)
        assert [built(facility).reused for _ in range(2)] == [0, 15]


def test_a_recipe_knows_every_field_that_files_are_made_from():
    """A new field must go into `recipe`, and then in here. Origins are not in the files."""
    names = [field.name for kind in (Coding, Emission) for field in dataclasses.fields(kind)]
    assert " ".join(names) == (
        "group stem channels emissions coder t1 position_id "
        "balise occasion state telegram inputs origins"
    )

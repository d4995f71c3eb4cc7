"""Gives an installation a life, for scripts/keep_version.py. Runs in `balisverk manage shell`."""

from pathlib import Path

from django.test import Client

from apps.accounts.models import Membership, Role, User
from apps.api.tokens import create_token
from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import upload_plan
from apps.handsets import devices
from apps.jobs import queue, running
from apps.review import deciding, releasing
from telegrams.plan.file import write_plan
from tests.handsets import balise
from tests.reviews import Life
from tests.shared import ROOT


def fill():
    """Revision 1 is in service with a read-back, and 2 awaits approval."""
    queue.send = running.run
    users = {
        role: User.objects.create_user(role, None, "secret", creates_facilities=role == "designer")
        for role in Role.values
    }
    facility = upload_plan(users["designer"], (ROOT / "fixtures" / "hillared.json").read_bytes())
    for role, user in users.items():
        Membership.objects.get_or_create(user=user, facility=facility, role=role)
    create_token(users["reader"], "Throwaway", 1)
    life = Life(facility, users["designer"], users["reviewer"], users["approver"])
    queue.start_job(life.designer, facility, "build")
    release = life.commission()
    Path("plan.json").write_bytes(write_plan(load_plan(facility)))
    Path("release.zip").write_bytes(releasing.archive_of(life.approver, release).read())

    _, token = devices.register(users["field"], "Throwaway", 1)
    handset = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})
    path = f"/api/v1/handset/facilities/{facility.pk}/read-backs/"
    handset.post(path, {"read_backs": [balise()]}, "application/json")
    assert facility.read_backs.count() == 1

    life.edit("atc_groups.3.balises.0.telegram", "7,0,8")
    revision = life.submit()
    deciding.comment(life.reviewer, revision, "Kontrollerad mot ritningen på papper")
    life.review(revision)

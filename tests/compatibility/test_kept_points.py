"""A revision of version 0.1 keeps the points that it was ticked by."""

import json
from pathlib import Path

from tests.remote import shell
from tests.servers import Installation

LOOK = """
import json
from django.test import Client
from apps.accounts.models import User
from apps.review import ticking
from apps.review.models import Revision
client = Client(headers={"Host": "localhost", "Accept-Language": "sv"})
client.force_login(User.objects.get(username="approver"))
revision = Revision.objects.get(number=2)
print(json.dumps({
    "asked": [[s, p] for s, points in ticking.required(revision).items() for p in points],
    "ticked": list(revision.ticks.values_list("subject", "point")),
    "pages": "".join(
        client.get(revision.get_absolute_url() + part).content.decode()
        for part in ("", "questions/", "warnings/", "decision/", "files/Hil_004.bal/")
    ),
}))
"""


def test_an_open_revision_keeps_its_points_and_their_swedish(tmp_path):
    with Installation(tmp_path) as installation:
        result = installation.run("restore", Path(__file__).parent / "0.1" / "backup.zip")
        assert result.returncode == 0, result.stdout + result.stderr
        seen = json.loads(shell(installation, LOOK))
    assert sorted(seen["asked"]) == sorted(seen["ticked"])
    assert len(seen["asked"]) > 60
    assert "Varje fast telegram och defaulttelegram" in seen["pages"]
    assert "I simuleringen av Into E2" in seen["pages"]
    assert "Does the room also hold" not in seen["pages"]

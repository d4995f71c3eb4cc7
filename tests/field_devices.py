"""A handset at work against a real server."""

from click.testing import CliRunner

from apps.site.cli import main
from tests.remote import request, shell

REGISTER = """
from apps.account_trail.adopting import adopt_account
from apps.accounts.models import Membership, User
from apps.handsets.devices import register
user = User.objects.create_user("fitter")
Membership.objects.create(user=user, facility_id=1, role="field")
adopt_account(user)
print(register(user, "PTE 1", 1)[1])
"""


class FieldDevice:
    """A device that reaches facility 1."""

    def __init__(self, installation):
        self.installation, self.token = installation, shell(installation, REGISTER).strip()

    def get(self, path):
        headers = {"Authorization": f"Bearer {self.token}"}
        return request(
            self.installation, "GET", f"/api/v1/handset/facilities/1/{path}", None, headers
        )

    def sync(self, folder, *options):
        """Return the exit status of `handset sync`, and what it printed."""
        arguments = ["handset", "sync", folder, "--server", self.installation.url, *options]
        result = CliRunner().invoke(
            main, list(map(str, arguments)), env={"BALISVERK_DEVICE_TOKEN": self.token}
        )
        return result.exit_code, result.output

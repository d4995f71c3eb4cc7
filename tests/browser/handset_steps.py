"""The field staff's steps: in the browser, and with the real client beside it."""

import json

from playwright.sync_api import expect

from tests.handsets import now


class Computer:
    """The one that runs TED700. It is registered in the browser of `page`."""

    def __init__(self, installation, page, home):
        page.get_by_role("link", name="Handsets").click()
        page.get_by_label("Name").fill("PTE 2000")
        page.get_by_role("button", name="Register the device").click()
        expect(page.get_by_role("status")).to_contain_text("cannot be shown again")
        self.installation, self.home, self.folder = installation, home, home / "TED700"
        (home / "token.txt").write_text(page.locator("#token").inner_text())
        self.key = page.locator("#command").inner_text().split()[-1]

    def sync(self, facility_name):
        server = ("--server", self.installation.url, "--key", self.key)
        return self._run("sync", *server, "--facility", facility_name)

    def read_backs(self, pattern):
        """What balises would give that were programmed from these files of the folder."""
        read = self.installation.run("read", "--json", *sorted(self.folder.glob(pattern)))
        return [
            {"file": each["file"], "balise": each["balise"], "telegram": each["shaped"]}
            | {"serial": f"E-{1040 + number}", "time": now()}
            for number, each in enumerate(map(json.loads, read.stdout.splitlines()))
        ]

    def report(self, read_backs):
        path = self.home / "read-backs.jsonl"
        path.write_text("".join(f"{json.dumps(each)}\n" for each in read_backs))
        return self._run("report", path)

    def _run(self, name, *options):
        token = ("--token-file", self.home / "token.txt")
        return self.installation.run("handset", name, self.folder, *options, *token)


def open_board(page, facility):
    page.goto(facility)
    page.locator(".side").get_by_role("link", name="Commissioning").click()


def board_row(page, name):
    return page.get_by_role("row").filter(has=page.get_by_role("link", name=name, exact=True))

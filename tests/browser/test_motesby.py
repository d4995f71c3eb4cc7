"""From an empty facility to Mötesby's code files, with every typed field counted."""

from playwright.sync_api import expect

from tests.browser.test_drawing_editor import plan_of
from tests.browser.test_line_plan import label
from tests.layouts import motesby

STATION = {"line": "Mötesbanan", "start": "16+000", "end": "27+000", "speed": 130, "gradient": -8}
STATION |= {"place": "Möb", "first_toe": "20+300", "last_toe": "21+500"}


class Designer:
    def __init__(self, page):
        self.page, self.typed = page, 0

    def follow(self, *links):
        for name in links:
            self.page.get_by_role("link", name=name, exact=True).first.click()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def type(self, values, within=None):
        for name, value in values.items():
            fields = (within or self.page).locator(f'input:is([name="{name}"], [name$="-{name}"])')
            fields.last.fill(str(value))
            self.typed += 1

    def add_row(self, heading, values):
        rows = self.page.locator("[data-rows]").filter(
            has=self.page.get_by_role("heading", name=heading, exact=True)
        )
        rows.get_by_role("button", name="Add a row").click()
        number = rows.locator("[data-row] [type=hidden]").last.input_value()
        self.type({f"{number}-{name}": value for name, value in values.items()}, rows)

    def save(self):
        self.press("Save")
        expect(self.page.get_by_role("status")).to_contain_text("is saved")


def test_motesby_from_an_empty_facility(demo, visit, shot):
    wanted, page = motesby(), visit(demo, "designer")
    designer = Designer(page)
    designer.follow("New facility")
    designer.type({"name": "Mötesby", "main_number": "4101"})
    designer.press("Save")
    designer.follow("Start from a standard station")
    designer.type(STATION)
    shot(page, "motesby-answers")
    designer.press("Save")

    designer.follow("Lines", "Mötesbanan", "Edit")
    designer.add_row("Irregular kilometres", {"km": 22, "length": 1015})
    designer.save()
    designer.follow("Tracks", "1", "Edit")
    designer.add_row("Speeds", {"km": "24+600", "speed": 80})
    designer.add_row("Speeds", {"km": "25+000", "speed": 130})
    designer.add_row("Gradients", {"km": "20+000", "gradient": 0})
    designer.save()
    designer.follow("Tracks", "2", "Edit")
    designer.type({"0-gradient": 0})
    designer.save()
    for train in wanted["trains"]:
        designer.follow("Trains", "New train")
        designer.type(train)
        designer.save()
    designer.follow("Overview", "Level crossing")
    designer.type({"track": "1", "km": "23+500", "name": "111"}, page.locator(".editor"))
    designer.press("Save")
    expect(page.locator(".line-plan aside")).to_contain_text("Möb 111")
    made = plan_of(page)
    lists = [key for key, value in wanted.items() if isinstance(value, list)]
    assert {key: made[key] for key in lists} == {key: wanted[key] for key in lists}

    designer.follow("ATC proposal")
    expect(page.locator(".proof")).to_contain_text("Refuted: 0")
    designer.press("Accept all and generate the files")
    expect(page.get_by_role("link", name="Files written and read back")).to_be_visible()
    assert designer.typed == 32

    designer.follow("Overview")
    page.get_by_label("Route to light").select_option("Möb 101 – Möb 133")
    expect(label(page, "Supervised speed, km/h")).to_be_visible()
    expect(page.locator(".line-plan")).to_have_attribute("aria-busy", "false")
    shot(page, "motesby-route")
    page.locator('.drawing [data-key="signal_points/1/Möb 101"]').first.click()
    page.get_by_label("Move to km").fill("-80")
    page.keyboard.press("Enter")  # 1
    designer.follow("See what follows")  # 2
    expect(page.locator(".proposed ins", has_text="19+920").first).to_be_visible()
    designer.press("Update all and generate the files")  # 3
    expect(page.get_by_role("link", name="Files written and read back")).to_be_visible()
    designer.follow("Consequences")
    expect(page.get_by_text("Everything is up to date.")).to_be_visible()

from playwright.sync_api import expect

from apps.facilities.editor.views.names import MOST_IN_PAGE
from benchmarks.plans import national_data, national_file


def test_a_long_list_of_names_is_filled_when_its_field_gets_the_focus(demo, visit):
    coders = [each["name"] for each in national_data(320)["coders"]]
    assert len(coders) > MOST_IN_PAGE
    page = visit(demo, "designer")
    page.goto("/facilities/upload/")
    file = {"name": "plan.json", "mimeType": "application/json", "buffer": national_file(320)}
    page.set_input_files("[type=file]", file)
    page.locator("main form button").click()
    page.wait_for_url(lambda url: "upload" not in url)
    page.goto(page.url + "atc-groups/")
    page.get_by_role("link", name="HS Aaa 21").click()
    page.goto(page.url + "edit/")
    options = page.locator("#names-coders option")
    expect(options).to_have_count(0)
    page.focus("[name=coder]")
    expect(options).to_have_count(len(coders))
    assert options.evaluate_all("all => all.map(each => each.value)") == coders
    assert page.locator("[name=place]").evaluate("field => field.list.options[0].value") == "Aaa"

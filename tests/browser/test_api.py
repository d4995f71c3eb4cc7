from playwright.sync_api import expect


def test_a_token_from_its_page_opens_the_api_from_the_reference(demo, visit, shot):
    page = visit(demo, "reader")
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.get_by_role("link", name="Tokens").click()
    page.get_by_label("Name").fill("Nightly export")
    page.keyboard.press("Enter")
    secret = page.get_by_label("Copy the token now").input_value()
    shot(page, "tokens")

    page.get_by_role("link", name="API reference").click()
    page.get_by_role("button", name="Authorize").click()
    page.locator(".auth-container", has_text="userToken").locator("input").fill(secret)
    page.keyboard.press("Enter")
    page.locator(".close-modal").click()
    page.locator("h3[data-tag=atc-groups]").click()
    shot(page, "reference")
    page.locator("h3[data-tag=account]").click()
    page.get_by_text("The account that the token belongs to").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"username": "reader"')
    shot(page, "reference-call")
    assert [url for url in requested if not url.startswith((demo.url, "data:"))] == []

    administrator = visit(demo, "administrator", "sv-SE")
    administrator.get_by_role("link", name="Åtkomstnycklar").click()
    administrator.get_by_role("link", name="Alla användares åtkomstnycklar").click()
    shot(administrator, "all-tokens")
    administrator.get_by_role("button", name="Återkalla Nightly export").click()
    expect(administrator.get_by_role("status")).to_contain_text("är återkallad")
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("The token has been revoked.")

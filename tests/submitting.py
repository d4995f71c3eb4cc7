"""Sends a page's form over plan data as a browser would, through Django's test client."""

from html.parser import HTMLParser


class GuardedForm(HTMLParser):
    """The controls of the form marked data-guard, by name. Blank rows in templates are not sent."""

    def __init__(self, html):
        super().__init__()
        self.sent, self.inside, self.select = {}, False, None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag in ("form", "template"):
            self.inside = "data-guard" in given
        elif not self.inside:
            return
        elif tag == "select":
            self.select = given["name"]
        elif tag == "option" and self.select:
            if "selected" in given or self.select not in self.sent:
                self.sent[self.select] = [given["value"]]
        elif tag == "input" and (given["type"] != "checkbox" or "checked" in given):
            unset = "on" if "checked" in given else ""
            self.sent.setdefault(given["name"], []).append(given.get("value", unset))

    def handle_endtag(self, tag):
        self.select = None if tag == "select" else self.select
        self.inside = {"template": True, "form": False}.get(tag, self.inside)


def submit(client, url, changes=None, **options):
    """Open the page, change some controls, and send it."""
    sent = GuardedForm(client.get(url, **options).text).sent
    return client.post(url, sent | (changes or {}), **options)

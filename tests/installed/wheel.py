"""Installs the package outside the checkout and uses it. Slow, so it runs only when named."""

import re
import shutil
import subprocess
import sys
from http.cookiejar import CookieJar
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from tests.servers import Installation
from tests.shared import ROOT


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_demo_in_swedish(tmp_path, source):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True)
        [requirement] = tmp_path.glob("*.whl")
    environment = tmp_path / "environment"
    subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    install = ["install", "--no-compile", "--constraint", ROOT / "constraints.txt", requirement]
    subprocess.run([environment / "bin" / "pip", *install], check=True, cwd=tmp_path)

    with Installation(tmp_path / "site", environment / "bin" / "balisverk") as installation:
        installation.serve("--demo")
        browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        browser.addheaders = [("Accept-Language", "sv")]

        def get(path, form=None):
            data = urlencode(form).encode() if form else None
            with browser.open(installation.url + path, data) as response:
                return response.read().decode()

        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', get("/login/"))[1]
        account = {"username": "designer", "password": installation.passwords["designer"]}
        page = get("/login/", account | {"csrfmiddlewaretoken": token})
        assert "Anläggningar" in page
        assert "Hillared" in page
        statics = re.findall(r'"(/static/[^"]+)"', page)
        assert len(statics) >= 3
        assert all(get(path) for path in statics)
        assert 'lang="sv"' in get(re.search(r'href="(/manual/[^"]+)"', page)[1])
        assert "K161096" in get("/manual/assets/passages.js")
        assert installation.run("manual", "--out", "manual").returncode == 0
        assert (installation.folder / "manual" / "images" / "line-plan.png").exists()
        plan = ROOT / "fixtures" / "hillared.json"
        built = installation.run("--language", "sv", "build", plan, "--out", "files")
        assert "Skrev 15 ogranskade kodfiler" in built.stderr
    [fonts] = environment.rglob("printouts/fonts")
    kept = ROOT / "telegrams" / "printouts" / "fonts"
    assert {each.name for each in fonts.iterdir()} == {each.name for each in kept.iterdir()}
    shutil.rmtree(environment)

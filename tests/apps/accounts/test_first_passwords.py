import zipfile

import pytest
from django.contrib.auth.hashers import make_password
from django.core.management import call_command

from apps.accounts.models import User
from apps.site.backup.saving import save
from apps.site.demo import prepare

NEW = "rails and sleepers"


@pytest.fixture
def file(settings, tmp_path, transactional_db, client):
    """Of the administrator, who is logged in."""
    for key in settings.DATA.glob("*-key"):
        (tmp_path / key.name).write_bytes(key.read_bytes())
    settings.DATA = tmp_path
    [(name, password)] = prepare(demo=False)
    client.post("/login/", {"username": name, "password": password})
    path = tmp_path / "first-passwords" / name
    assert path.read_text() == password
    return path


def backed_up(folder):
    save(folder / "backup.zip")
    with zipfile.ZipFile(folder / "backup.zip") as backup:
        return "data/first-passwords/administrator" in backup.namelist()


@pytest.mark.parametrize("way", ["own page", "user page", "command", "shell"])
def test_it_leaves_the_disk_when_it_is_changed(file, client, monkeypatch, way):
    account = User.objects.get()
    client.post(f"/administration/users/{account.pk}/", {"first_name": "Åsa"})
    assert file.exists()
    if way == "own page":
        form = {"old_password": file.read_text(), "new_password1": NEW, "new_password2": NEW}
        client.post("/password/", form)
    elif way == "user page":
        client.post(f"/administration/users/{account.pk}/", {"new_password": NEW})
    elif way == "command":
        command = "apps.accounts.management.commands.changepassword"
        monkeypatch.setattr(f"{command}.getpass", lambda _prompt: NEW)
        call_command("changepassword", "administrator")
    else:
        account.set_password(NEW)
        account.save()
    assert User.objects.get().check_password(NEW)
    assert not file.exists()


def test_one_that_was_changed_unnoticed_is_in_no_backup(file, tmp_path):
    assert backed_up(tmp_path)
    User.objects.update(password=make_password(NEW))
    assert not backed_up(tmp_path)
    assert not file.exists()


def test_one_that_an_earlier_version_left_goes_at_the_next_start(file):
    User.objects.update(password=make_password(NEW))
    assert list(prepare(demo=False)) == []
    assert not file.exists()

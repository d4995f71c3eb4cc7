import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection
from django.db.migrations.executor import MigrationExecutor

from apps.accounts.models import User

FORM = {"is_active": "on", "new_password": "rails and sleepers"}


@pytest.mark.parametrize("name", ["åsa", "ÅSA", "a\N{COMBINING RING ABOVE}sa"])
def test_a_name_in_another_case_is_taken(client, administrator, name):
    User.objects.create_user("Åsa")
    assert "is taken" in client.post("/administration/users/new/", FORM | {"username": name}).text
    with pytest.raises(CommandError, match=r"taken|valid username"):
        call_command("createsuperuser", username=name, email="", interactive=False)
    assert client.post("/administration/users/new/", FORM | {"username": "asa"}).status_code == 302


def test_the_database_refuses_the_loser_of_a_race(db):
    User.objects.create_user("Åsa")
    with pytest.raises(IntegrityError):
        User.objects.bulk_create([User(username="åsa", folded_name="åsa")])


def test_two_such_accounts_from_an_earlier_version_both_go_on(transactional_db, client):
    state = MigrationExecutor(connection).migrate([("accounts", "0002_initial")])
    earlier = state.apps.get_model("accounts", "User").objects
    pair = [earlier.create(username=name) for name in ("Åsa", "åsa")]
    call_command("migrate", verbosity=0)
    client.force_login(User.objects.create_superuser("administrator"))
    for each in pair:
        form = FORM | {"new_password": f"the password of number {each.pk}"}
        assert client.post(f"/administration/users/{each.pk}/", form).status_code == 302
    assert "is taken" in client.post("/administration/users/new/", FORM | {"username": "ÅSA"}).text
    for each in pair:
        form = {"username": each.username, "password": f"the password of number {each.pk}"}
        client.post("/login/", form)
        assert client.session["_auth_user_id"] == str(each.pk)

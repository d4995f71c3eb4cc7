"""Accounts and copies of Hillared for an installation. Runs inside `balisverk manage shell`."""

import json
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from apps.accounts import history
from apps.accounts.models import Membership, User
from apps.api.models import Token
from apps.api.tokens import create_token
from apps.facilities.lifecycle import create_facility
from tests.plans import hillared, plan_of


def seed(facilities, names):
    """An account's role is the first word of its name. Prints the tokens."""
    password = make_password("secret")
    users = [User.objects.create(username=name, password=password) for name in names]
    for user in users:
        history.created(history.COMMAND_LINE, user)
    users[0].creates_facilities = True
    for number in range(facilities):
        data = hillared()
        data["etcs"]["nid_c"] -= number
        facility = create_facility(users[0], plan_of(data))
        for user in users[1:]:
            role = user.username.split("-")[0]
            Membership.objects.create(user=user, facility=facility, role=role)
            history.roles_set(history.COMMAND_LINE, user, facility, [], [role])
    tokens = {user.username: create_token(user, "Test", 1) for user in users}
    # Noting a token's use is a write, which would wait for a job that a test holds.
    Token.objects.update(last_used=timezone.now() + timedelta(days=1))
    print(json.dumps(tokens))

import unicodedata
from typing import Any

from django.db import migrations


def fold_names(apps: Any, _editor: Any) -> None:
    """Of two accounts whose names differ only in case, the older takes the name. Both go on."""
    accounts, taken = apps.get_model("accounts", "User").objects, set()
    for pk, name in list(accounts.order_by("pk").values_list("pk", "username")):
        folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
        if folded not in taken:
            taken.add(folded)
            accounts.filter(pk=pk).update(folded_name=folded)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_signing_in")]

    operations = [migrations.RunPython(fold_names, migrations.RunPython.noop)]

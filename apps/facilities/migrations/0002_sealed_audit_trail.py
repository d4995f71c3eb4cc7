from typing import Any

from django.db import migrations, models

from apps.facilities.seals import chain


def seal_existing(apps: Any, schema_editor: Any) -> None:
    trail = apps.get_model("facilities", "AuditEntry").objects
    for facility in apps.get_model("facilities", "Facility").objects.all():
        entries = list(trail.filter(facility=facility).select_related("user").order_by("pk"))
        for entry in entries:
            entry.person = entry.user.username
        chain(entries, 0, "")
        trail.bulk_update(entries, ["person", "number", "previous", "seal"], 500)


class Migration(migrations.Migration):
    dependencies = [("facilities", "0001_initial")]

    operations = [
        migrations.AlterModelOptions("auditentry", {"base_manager_name": "objects"}),
        migrations.AddField("auditentry", "person", models.TextField(default=""), False),
        migrations.AddField("auditentry", "number", models.PositiveIntegerField(default=0), False),
        migrations.AddField("auditentry", "previous", models.CharField(blank=True, max_length=64)),
        migrations.AddField(
            "auditentry", "seal", models.CharField(default="", max_length=64), False
        ),
        migrations.AlterField(
            "auditentry",
            "action",
            models.CharField(
                max_length=20,
                choices=[
                    ("created", "Created"),
                    ("changed", "Changed"),
                    ("removed", "Removed"),
                    ("submitted", "Submitted"),
                    ("enclosed", "Enclosure added"),
                    ("simulated", "Simulated"),
                    ("case_added", "Simulation case added"),
                    ("case_withdrawn", "Simulation case withdrawn"),
                    ("scope_settled", "Scope of the simulation settled"),
                    ("commented", "Commented"),
                    ("returned", "Returned"),
                    ("recalled", "Recalled"),
                    ("outdated", "Outdated"),
                    ("reviewed", "Reviewed"),
                    ("approved", "Approved"),
                    ("packed", "Release packed"),
                    ("in_service", "Put in service"),
                    ("superseded", "Superseded"),
                ],
            ),
        ),
        migrations.RunPython(seal_existing, migrations.RunPython.noop),
        migrations.AddConstraint(
            "auditentry", models.UniqueConstraint(fields=("facility", "number"), name="entry_once")
        ),
    ]

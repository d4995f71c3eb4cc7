from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0004_ties"),
        ("jobs", "0002_products"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="job",
            name="queued_once",
        ),
        migrations.AddField(
            model_name="job",
            name="digest",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddConstraint(
            model_name="job",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("attempt", 0), ("state", "queued"), models.Q(("digest", ""), _negated=True)
                ),
                fields=("facility", "kind", "digest"),
                name="queued_once",
            ),
        ),
    ]

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("facilities", "0003_trains")]

    operations = [
        migrations.AddField(
            model_name="facility",
            name="tied_by",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.CreateModel(
            name="Tie",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField()),
                ("at", models.BigIntegerField()),
                ("section", models.CharField(max_length=40)),
                ("row", models.BigIntegerField(db_index=True)),
                (
                    "facility",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="facilities.facility",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["key", "facility", "at"], name="tie_by_key")]
            },
        ),
    ]

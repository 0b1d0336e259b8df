import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import errormaps.models


class Migration(migrations.Migration):
    dependencies = [
        ("errormaps", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.CharField(
                        default=errormaps.models.new_id,
                        editable=False,
                        max_length=32,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                ("created", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("browser_hash", models.CharField(blank=True, db_index=True, max_length=64)),
                ("edit_token_hash", models.CharField(blank=True, max_length=64)),
                ("kind", models.CharField(max_length=20)),
                ("deleted", models.BooleanField(default=False)),
                ("stored_bytes", models.BigIntegerField(default=0)),
                ("arrays", models.JSONField()),
                ("summary", models.JSONField()),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)s_children",
                        to="errormaps.job",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StoredCatalogue",
            fields=[],
            options={
                "verbose_name": "catalogue",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("errormaps.upload",),
        ),
        migrations.CreateModel(
            name="StoredTerrain",
            fields=[],
            options={
                "verbose_name": "terrain",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("errormaps.upload",),
        ),
        migrations.CreateModel(
            name="Use",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "job",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="uses", to="errormaps.job"
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="uses", to="errormaps.upload"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Chunk",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("array", models.CharField(max_length=40)),
                ("first_value", models.BigIntegerField()),
                ("format", models.PositiveSmallIntegerField()),
                ("data", models.BinaryField()),
                (
                    "upload",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="chunks",
                        to="errormaps.upload",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("upload", "array", "first_value"), name="one_chunk_a_value")
                ],
            },
        ),
    ]

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import errormaps.models


class Migration(migrations.Migration):
    dependencies = [
        ("errormaps", "0005_worker_slots"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Project",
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
                ("revision", models.PositiveIntegerField(default=1)),
                ("modified", models.DateTimeField(default=django.utils.timezone.now)),
                ("contents", models.TextField()),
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
            name="ProjectItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("saved_id", models.CharField(db_index=True, max_length=32)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="items", to="errormaps.project"
                    ),
                ),
            ],
        ),
    ]

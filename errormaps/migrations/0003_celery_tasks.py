from typing import Any

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from errormaps.encoding import QuickEncoder

QUEUES = {"evaluation": "toaweb.small", "study": "toaweb.studies", "long_study": "toaweb.long_studies"}


def queue_unfinished_tiles(apps: Any, schema_editor: Any) -> None:
    """No worker outlives an upgrade, so every tile waits again. The reconciler then publishes it."""
    tiles = apps.get_model("errormaps", "Tile").objects
    for job, kind, caller in set(tiles.values_list("job", "job__kind", "job__caller")):
        tiles.filter(job=job, closing=False).update(claim="", queue="toaweb.tiles", share=job)
        share = caller if kind == "evaluation" else ""
        tiles.filter(job=job, closing=True).update(claim="", queue=QUEUES[kind], share=share)


class Migration(migrations.Migration):
    dependencies = [
        ("errormaps", "0002_uploads"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="KeptFile",
            fields=[
                ("key", models.CharField(max_length=32, primary_key=True, serialize=False)),
                ("created", models.DateTimeField(default=django.utils.timezone.now)),
                ("size", models.BigIntegerField()),
                ("stored_bytes", models.BigIntegerField()),
                ("part_count", models.PositiveIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="KeptPart",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("data", models.BinaryField()),
            ],
        ),
        migrations.RemoveIndex(
            model_name="job",
            name="job_queue",
        ),
        migrations.RemoveField(
            model_name="job",
            name="turn",
        ),
        migrations.AddField(
            model_name="tile",
            name="queue",
            field=models.CharField(default="", max_length=40),
        ),
        migrations.AddField(
            model_name="tile",
            name="sent",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="tile",
            name="share",
            field=models.CharField(blank=True, max_length=80),
        ),
        migrations.AddField(
            model_name="workersighting",
            name="places",
            field=models.JSONField(default=dict),
        ),
        migrations.AlterField(
            model_name="tile",
            name="claim",
            field=models.CharField(blank=True, db_index=True, max_length=36),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(fields=["status"], name="job_status"),
        ),
        migrations.AddIndex(
            model_name="tile",
            index=models.Index(fields=["queue", "share", "sent"], name="tile_share"),
        ),
        migrations.AddField(
            model_name="keptfile",
            name="job",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="kept_files", to="errormaps.job"
            ),
        ),
        migrations.AddField(
            model_name="keptpart",
            name="file",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="parts",
                to="errormaps.keptfile",
            ),
        ),
        migrations.DeleteModel(
            name="Drawing",
        ),
        migrations.AddConstraint(
            model_name="keptpart",
            constraint=models.UniqueConstraint(fields=("file", "position"), name="one_part_a_position"),
        ),
        # Nothing changes in the database, so SQLite is spared copying the table.
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField(model_name="job", name="request", field=models.JSONField(encoder=QuickEncoder))
            ]
        ),
        migrations.RunPython(queue_unfinished_tiles, migrations.RunPython.noop),
    ]

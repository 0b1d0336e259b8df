import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("errormaps", "0003_celery_tasks")]

    operations = [
        migrations.RenameModel("WorkerSighting", "WorkerHeartbeat"),
        migrations.RenameModel("KeptFile", "CachedFile"),
        migrations.RenameModel("KeptPart", "CachedPart"),
        migrations.AlterField(
            model_name="cachedfile",
            name="job",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="cached_files", to="errormaps.job"
            ),
        ),
    ]

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("errormaps", "0004_usual_names")]

    operations = [migrations.RenameField("WorkerHeartbeat", "places", "slots")]

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("errormaps", "0006_projects"),
    ]

    operations = [
        migrations.CreateModel(
            name="Recording",
            fields=[],
            options={
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("errormaps.job",),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("traceability", "0003_originals"),
    ]

    operations = [
        migrations.AddField(
            model_name="calibration",
            name="is_superseded",
            field=models.BooleanField(default=False),
        ),
    ]

from django.conf import settings
from django.db import migrations, models

import labcal.ui.keys


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0001_initial"),
        ("certificates", "0004_annex"),
        ("runs", "0002_replacements"),
        ("traceability", "0004_replacements"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="certificate",
            name="number_key",
            field=labcal.ui.keys.KeyField(source="number"),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["number_key", "id"], name="certificates_by_number"),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["issued_on", "id"], name="certificates_by_date"),
        ),
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["state", "id"], name="certificates_by_state"),
        ),
    ]

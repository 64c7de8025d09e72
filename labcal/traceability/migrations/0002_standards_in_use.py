from django.db import migrations, models

import labcal.ui.fields


class Migration(migrations.Migration):
    dependencies = [
        ("traceability", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="calibration",
            name="is_suspect",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="row",
            name="full_scale",
            field=labcal.ui.fields.DecimalText(blank=True, max_length=80, verbose_name="range"),
        ),
        migrations.AddField(
            model_name="row",
            name="piece",
            field=models.CharField(blank=True, max_length=60, verbose_name="piece"),
        ),
        migrations.AddField(
            model_name="row",
            name="shares",
            field=labcal.ui.fields.DocumentField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="row",
            name="verdict",
            field=models.CharField(blank=True, max_length=20),
        ),
    ]

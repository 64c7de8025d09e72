import django.db.models.deletion
from django.db import migrations, models

import labcal.certificates.models.certificates


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0001_initial"),
        ("certificates", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="certificate",
            name="dcc",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="audit.storedfile",
            ),
        ),
        migrations.AddField(
            model_name="certificate",
            name="replaces",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="replacement",
                to="certificates.certificate",
            ),
        ),
        migrations.AddField(
            model_name="certificate",
            name="state",
            field=models.CharField(
                choices=[("valid", "Valid"), ("replaced", "Replaced"), ("withdrawn", "Withdrawn")],
                default="valid",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="certificate",
            name="token",
            field=models.CharField(
                db_index=True, default=labcal.certificates.models.certificates.new_token, max_length=32
            ),
        ),
        migrations.AddField(
            model_name="certificate",
            name="withdrawal_reason",
            field=models.TextField(blank=True),
        ),
    ]

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import labcal.ui.fields


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="item",
            name="interval_months",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Only if the customer wants a due date on the certificate and the label.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(240)],
                verbose_name="agreed interval, in months",
            ),
        ),
        migrations.AddField(
            model_name="point",
            name="corrections",
            field=labcal.ui.fields.DocumentField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="run",
            name="amendment",
            field=models.TextField(blank=True, max_length=2000, verbose_name="what changed, and why"),
        ),
        migrations.AddField(
            model_name="run",
            name="amends",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="amendments",
                to="runs.run",
            ),
        ),
    ]

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labcal.ui.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("instruments", "0002_standards_in_use"),
        ("traceability", "0002_standards_in_use"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Check",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "point",
                    models.CharField(
                        help_text="Checks with the same name share a control chart.",
                        max_length=100,
                        verbose_name="what is checked",
                    ),
                ),
                ("date", models.DateField(default=django.utils.timezone.localdate, verbose_name="date of the check")),
                ("value", labcal.ui.fields.DecimalText(max_length=80, verbose_name="value found")),
                ("unit", models.CharField(help_text="Of all three figures.", max_length=30, verbose_name="unit")),
                (
                    "reference",
                    labcal.ui.fields.DecimalText(
                        help_text="What the check should find: the chart's centre line.",
                        max_length=80,
                        verbose_name="reference value",
                    ),
                ),
                (
                    "uncertainty",
                    labcal.ui.fields.DecimalText(
                        help_text="Of the check, with k = 1: not the expanded uncertainty.",
                        max_length=80,
                        verbose_name="combined standard uncertainty",
                    ),
                ),
                ("remark", models.CharField(blank=True, max_length=300, verbose_name="remark")),
                ("is_void", models.BooleanField(default=False)),
                (
                    "checked_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="checks", to="instruments.instrument"
                    ),
                ),
            ],
            options={
                "verbose_name": "intermediate check",
                "ordering": ["date", "pk"],
            },
        ),
        migrations.CreateModel(
            name="IntervalDecision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("suggested_months", models.PositiveSmallIntegerField()),
                ("is_accepted", models.BooleanField()),
                ("reason", models.TextField(blank=True, max_length=2000, verbose_name="reason")),
                ("decided_on", models.DateField(default=django.utils.timezone.localdate)),
                (
                    "calibration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="traceability.calibration"
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
    ]

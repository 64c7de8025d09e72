import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labcal.ui.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("instruments", "0001_initial"),
        ("runs", "0001_initial"),
        ("traceability", "0001_initial"),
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
        migrations.CreateModel(
            name="Recall",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("proposed", "Proposed"),
                            ("open", "Open"),
                            ("closed", "Closed"),
                            ("dismissed", "Dismissed"),
                        ],
                        db_index=True,
                        default="proposed",
                        max_length=10,
                    ),
                ),
                (
                    "since",
                    models.DateField(
                        help_text="The last day on which it was known to be sound.", verbose_name="suspect since"
                    ),
                ),
                (
                    "until",
                    models.DateField(
                        blank=True,
                        help_text="Only if it has been put right since. Left empty, the standard is withdrawn.",
                        null=True,
                        verbose_name="until",
                    ),
                ),
                ("reason", models.TextField(blank=True, max_length=2000, verbose_name="reason")),
                ("offset", labcal.ui.fields.DecimalText(blank=True, max_length=80, verbose_name="or an offset")),
                ("unit", models.CharField(blank=True, max_length=30, verbose_name="its unit")),
                (
                    "ppm",
                    labcal.ui.fields.DecimalText(
                        blank=True, max_length=80, verbose_name="and a part of the value, in ppm"
                    ),
                ),
                ("function", models.CharField(blank=True, max_length=100, verbose_name="only in the function")),
                (
                    "piece",
                    models.CharField(
                        blank=True,
                        help_text="Of a set: its marking or its nominal value.",
                        max_length=60,
                        verbose_name="only in the piece",
                    ),
                ),
                ("round", models.PositiveIntegerField(default=0)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "found",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="traceability.calibration",
                        verbose_name="the values of a later calibration, as found",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="recalls", to="instruments.instrument"
                    ),
                ),
                (
                    "withdrawal",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.withdrawal",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("is_examined", models.BooleanField(default=False)),
                ("through", models.CharField(blank=True, max_length=300)),
                ("points", labcal.ui.fields.DocumentField(blank=True, default=list)),
                ("row_shifts", labcal.ui.fields.DocumentField(blank=True, default=dict)),
                ("largest_move", models.FloatField(blank=True, null=True)),
                ("changed_verdicts", models.PositiveIntegerField(default=0)),
                ("fault", models.TextField(blank=True)),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no-effect", "No significant effect"),
                            ("notify", "Tell the customer"),
                            ("replace", "Replace the certificate"),
                            ("recalibrate", "Calibrate again"),
                        ],
                        max_length=20,
                        verbose_name="decision",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=2000, verbose_name="note")),
                (
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="findings", to="runs.run"
                    ),
                ),
                (
                    "recall",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="findings", to="quality.recall"
                    ),
                ),
            ],
            options={
                "ordering": [
                    "-changed_verdicts",
                    models.OrderBy(models.F("largest_move"), descending=True, nulls_last=True),
                    "pk",
                ],
                "indexes": [models.Index(fields=["recall", "is_examined"], name="quality_fin_recall__120b40_idx")],
                "constraints": [models.UniqueConstraint(fields=("recall", "run"), name="one_finding_a_run")],
            },
        ),
        migrations.CreateModel(
            name="Reminder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("due_on", models.DateField()),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reminders",
                        to="instruments.instrument",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("instrument", "due_on"), name="one_reminder_a_due_date")
                ],
            },
        ),
    ]

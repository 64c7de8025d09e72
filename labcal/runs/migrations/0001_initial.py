import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labcal.ui.fields
import labcal.ui.keys


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("audit", "0001_initial"),
        ("instruments", "0001_initial"),
        ("procedures", "0001_initial"),
        ("traceability", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Evaluation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("budget", labcal.ui.fields.DocumentField()),
                ("basis", labcal.ui.fields.DocumentField()),
                ("seed", models.PositiveBigIntegerField()),
                ("result", labcal.ui.fields.DocumentField()),
                ("engine_version", models.CharField(max_length=40)),
                ("evaluated_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("condition", models.CharField(max_length=300, verbose_name="condition on receipt")),
                ("request", models.CharField(blank=True, max_length=300, verbose_name="what was asked for")),
                (
                    "decision",
                    models.CharField(
                        choices=[
                            ("none", "No statement of conformity"),
                            ("procedure", "The procedure's decision rule"),
                            ("simple", "Simple acceptance (no guard band)"),
                            ("iso-14253", "ISO 14253-1 (guard band 0.83 U)"),
                            ("ilac-g8", "ILAC-G8:2009 (guard band U)"),
                            ("three-sigma", "Three sigma (guard band 1.5 U)"),
                            ("six-sigma", "Six sigma (guard band 3 U)"),
                            ("non-binary", "Non-binary, with conditional verdicts (guard band U)"),
                        ],
                        default="none",
                        help_text="Only where the customer agreed to one.",
                        max_length=20,
                        verbose_name="statement of conformity",
                    ),
                ),
                (
                    "specification",
                    models.CharField(
                        blank=True,
                        help_text="Only if it differs from the instrument's own, for example 0.05 % + 2 digits.",
                        max_length=200,
                        verbose_name="agreed specification (±)",
                    ),
                ),
                (
                    "interval_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only if the customer wants a due date on the certificate and the label.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(240),
                        ],
                        verbose_name="agreed interval, in months",
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("in-work", "In work"),
                            ("ready", "Ready for delivery"),
                            ("delivered", "Delivered"),
                            ("sent-back", "Returned uncalibrated"),
                        ],
                        default="waiting",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("delivered_on", models.DateField(blank=True, null=True)),
                ("delivered_to", models.CharField(blank=True, max_length=200)),
                ("delivery_note", models.CharField(blank=True, max_length=300)),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="items", to="instruments.instrument"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Point",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("function_index", models.PositiveSmallIntegerField()),
                (
                    "phase",
                    models.CharField(
                        choices=[("as-found", "As found"), ("as-left", "As left")], default="as-found", max_length=10
                    ),
                ),
                ("nominal", labcal.ui.fields.DecimalText(max_length=80, verbose_name="nominal value")),
                ("corrections", labcal.ui.fields.DocumentField(blank=True, default=dict)),
                ("omission", models.TextField(blank=True, default="")),
                (
                    "evaluation",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="runs.evaluation",
                    ),
                ),
                (
                    "range",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="instruments.range"
                    ),
                ),
            ],
            options={
                "ordering": ["function_index", "phase", "pk"],
            },
        ),
        migrations.AddField(
            model_name="evaluation",
            name="point",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="evaluations", to="runs.point"
            ),
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="draft",
                        max_length=10,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0)),
                (
                    "performed_on",
                    models.DateField(default=django.utils.timezone.localdate, verbose_name="date of calibration"),
                ),
                (
                    "location",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the laboratory itself.",
                        max_length=300,
                        verbose_name="place of calibration",
                    ),
                ),
                ("temperature", labcal.ui.fields.DecimalText(blank=True, max_length=80)),
                ("humidity", labcal.ui.fields.DecimalText(blank=True, max_length=80)),
                ("pressure", labcal.ui.fields.DecimalText(blank=True, max_length=80)),
                (
                    "deviations",
                    models.TextField(blank=True, max_length=2000, verbose_name="deviations from the procedure"),
                ),
                ("remarks", models.TextField(blank=True, max_length=2000, verbose_name="remarks for the certificate")),
                ("amendment", models.TextField(blank=True, max_length=2000, verbose_name="what changed, and why")),
                ("return_comment", models.TextField(blank=True)),
                ("cancellation_reason", models.TextField(blank=True)),
                (
                    "amends",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendments",
                        to="runs.run",
                    ),
                ),
                ("contributors", models.ManyToManyField(related_name="+", to=settings.AUTH_USER_MODEL)),
                ("files", models.ManyToManyField(related_name="+", to="audit.storedfile")),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="runs", to="instruments.instrument"
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="runs", to="runs.item"),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="runs", to="procedures.revision"
                    ),
                ),
                (
                    "technician",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="runs", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="point",
            name="run",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="points", to="runs.run"),
        ),
        migrations.CreateModel(
            name="StandardUsed",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("need", models.CharField(max_length=100)),
                (
                    "calibration",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="traceability.calibration",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="uses", to="instruments.instrument"
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="standards", to="runs.run"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="WorkOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("received_on", models.DateField(default=django.utils.timezone.localdate, verbose_name="received on")),
                (
                    "reference",
                    models.CharField(
                        blank=True,
                        help_text="Their purchase order or delivery note.",
                        max_length=100,
                        verbose_name="customer's reference",
                    ),
                ),
                ("reference_key", labcal.ui.keys.KeyField(source="reference")),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("in-work", "In work"),
                            ("ready", "Ready for delivery"),
                            ("delivered", "Delivered"),
                            ("sent-back", "Returned uncalibrated"),
                        ],
                        default="waiting",
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="accounts.customer",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="item",
            name="order",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="items", to="runs.workorder"
            ),
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("input", models.CharField(max_length=200)),
                ("repeat", models.PositiveSmallIntegerField()),
                ("text", labcal.ui.fields.DecimalText(blank=True, max_length=80)),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("reason", models.TextField(blank=True)),
                ("is_replaced", models.BooleanField(default=False)),
                ("is_left_out", models.BooleanField(default=False)),
                (
                    "entered_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="readings", to="runs.point"
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="runs.reading",
                    ),
                ),
            ],
            options={
                "ordering": ["repeat", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("is_replaced", False)),
                        fields=("point", "input", "repeat"),
                        name="one_reading_a_cell",
                    )
                ],
            },
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["state", "id"], name="runs_by_state"),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["technician", "state", "id"], name="runs_by_technician"),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["performed_on", "id"], name="runs_by_date"),
        ),
        migrations.AddConstraint(
            model_name="standardused",
            constraint=models.UniqueConstraint(fields=("run", "need"), name="one_standard_a_need"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["stage", "id"], name="orders_by_stage"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["received_on", "id"], name="orders_by_date"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["reference_key", "id"], name="orders_by_reference"),
        ),
        migrations.AddIndex(
            model_name="item",
            index=models.Index(fields=["stage", "id"], name="items_by_stage"),
        ),
    ]

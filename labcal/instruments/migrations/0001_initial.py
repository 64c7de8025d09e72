import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import labcal.ui.fields
import labcal.ui.keys


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        db_index=True, help_text="The tag that it is known by.", max_length=60, verbose_name="code"
                    ),
                ),
                ("description", models.CharField(max_length=200, verbose_name="description")),
                ("maker", models.CharField(blank=True, max_length=100, verbose_name="maker")),
                ("model", models.CharField(blank=True, max_length=100, verbose_name="model")),
                ("serial", models.CharField(blank=True, max_length=100, verbose_name="serial number")),
                (
                    "status",
                    models.CharField(
                        choices=[("active", "In service"), ("withdrawn", "Withdrawn"), ("retired", "Retired")],
                        default="active",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                (
                    "interval_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(240),
                        ],
                        verbose_name="calibration interval, in months",
                    ),
                ),
                ("is_standard", models.BooleanField(default=False, verbose_name="serves as a standard")),
                (
                    "kind",
                    models.CharField(
                        blank=True,
                        help_text="Procedures ask for their standards by kind.",
                        max_length=60,
                        verbose_name="kind of standard",
                    ),
                ),
                (
                    "lookup",
                    models.CharField(
                        choices=[
                            ("exact", "Only at its calibrated points"),
                            ("interpolate", "Interpolated between its points"),
                            ("fit", "On a curve fitted to its points"),
                            ("set", "As a set, whose pieces combine"),
                            ("specification", "Within its specification, with no correction"),
                        ],
                        default="exact",
                        max_length=20,
                        verbose_name="the standard is used",
                    ),
                ),
                (
                    "degree",
                    models.PositiveSmallIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(5),
                        ],
                        verbose_name="degree of the fitted curve",
                    ),
                ),
                (
                    "imported_calibrated_on",
                    models.DateField(blank=True, null=True, verbose_name="last calibration, as imported"),
                ),
                ("imported_due_on", models.DateField(blank=True, null=True, verbose_name="due date, as imported")),
                ("due_on", labcal.ui.keys.KeptDate(blank=True, editable=False, null=True)),
                ("code_key", labcal.ui.keys.KeyField(source="code")),
                ("serial_key", labcal.ui.keys.KeyField(source="serial")),
                ("description_key", labcal.ui.keys.KeyField(source="description")),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instruments",
                        to="accounts.customer",
                        verbose_name="owner",
                    ),
                ),
            ],
            options={
                "verbose_name": "instrument",
                "ordering": ["code", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Range",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("function", models.CharField(blank=True, max_length=100, verbose_name="function")),
                ("lower", labcal.ui.fields.DecimalText(max_length=80, verbose_name="from")),
                ("upper", labcal.ui.fields.DecimalText(max_length=80, verbose_name="to")),
                ("unit", models.CharField(max_length=30, verbose_name="unit")),
                ("resolution", labcal.ui.fields.DecimalText(blank=True, max_length=80, verbose_name="resolution")),
                ("specification", models.CharField(blank=True, max_length=200, verbose_name="specification (±)")),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="ranges", to="instruments.instrument"
                    ),
                ),
            ],
            options={
                "verbose_name": "range",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Withdrawal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("since", models.DateField()),
                ("until", models.DateField(blank=True, null=True)),
                ("is_recall", models.BooleanField(default=False)),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="withdrawals",
                        to="instruments.instrument",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["code_key", "id"], name="instruments_by_code"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["serial_key", "id"], name="instruments_by_serial"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["description_key", "id"], name="instruments_by_description"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["due_on", "id"], name="instruments_by_due_date"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["status", "due_on", "id"], name="instruments_due_by_status"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["status", "code_key", "id"], name="instruments_by_status"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(condition=models.Q(("is_standard", True)), fields=["id"], name="standards"),
        ),
        migrations.AddConstraint(
            model_name="instrument",
            constraint=models.UniqueConstraint(
                condition=models.Q(("owner__isnull", False)),
                fields=("owner", "code"),
                name="one_code_a_customer",
                violation_error_message="This customer already has an instrument with this code.",
            ),
        ),
        migrations.AddConstraint(
            model_name="instrument",
            constraint=models.UniqueConstraint(
                condition=models.Q(("owner__isnull", True)),
                fields=("code",),
                name="one_code_in_the_laboratory",
                violation_error_message="The laboratory already has an instrument with this code.",
            ),
        ),
    ]

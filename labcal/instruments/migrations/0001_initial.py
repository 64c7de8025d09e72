import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import labcal.ui.fields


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

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labcal.ui.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("audit", "0001_initial"),
        ("instruments", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Calibration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("external", models.BooleanField(default=True)),
                ("issuer", models.CharField(max_length=200, verbose_name="issuer")),
                (
                    "accreditation",
                    models.CharField(
                        blank=True,
                        help_text="The issuer's accreditation body and number.",
                        max_length=200,
                        verbose_name="accreditation",
                    ),
                ),
                ("number", models.CharField(max_length=100, verbose_name="certificate number")),
                ("date", models.DateField(verbose_name="date of calibration")),
                ("valid_until", models.DateField(blank=True, null=True, verbose_name="valid until")),
                ("is_void", models.BooleanField(default=False)),
                ("is_superseded", models.BooleanField(default=False)),
                ("is_suspect", models.BooleanField(default=False)),
                (
                    "file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="instruments.instrument",
                    ),
                ),
                ("originals", models.ManyToManyField(blank=True, related_name="+", to="audit.storedfile")),
                (
                    "rests_on",
                    models.ManyToManyField(blank=True, related_name="supports", to="traceability.calibration"),
                ),
            ],
            options={
                "verbose_name": "calibration",
                "ordering": ["-date", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="HeldFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("since", models.DateTimeField(auto_now_add=True)),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Row",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("function", models.CharField(blank=True, max_length=100, verbose_name="function")),
                ("piece", models.CharField(blank=True, max_length=60, verbose_name="piece")),
                ("full_scale", labcal.ui.fields.DecimalText(blank=True, max_length=80, verbose_name="range")),
                ("nominal", labcal.ui.fields.DecimalText(max_length=80, verbose_name="nominal value")),
                ("unit", models.CharField(max_length=30, verbose_name="unit")),
                (
                    "states",
                    models.CharField(
                        choices=[("value", "Value"), ("correction", "Correction"), ("error", "Error")],
                        default="value",
                        max_length=10,
                        verbose_name="the certificate states",
                    ),
                ),
                ("figure", labcal.ui.fields.DecimalText(max_length=80, verbose_name="figure")),
                ("figure_unit", models.CharField(blank=True, max_length=30, verbose_name="its unit")),
                ("expanded", models.CharField(max_length=100, verbose_name="U")),
                ("k", labcal.ui.fields.DecimalText(max_length=80, verbose_name="k")),
                ("dof", labcal.ui.fields.DecimalText(blank=True, max_length=80, verbose_name="degrees of freedom")),
                ("before_adjustment", models.BooleanField(default=False, verbose_name="before adjustment")),
                ("limits", labcal.ui.fields.DocumentField(blank=True, default=list)),
                ("verdict", models.CharField(blank=True, max_length=20)),
                ("shares", labcal.ui.fields.DocumentField(blank=True, default=dict)),
                (
                    "calibration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rows", to="traceability.calibration"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
    ]

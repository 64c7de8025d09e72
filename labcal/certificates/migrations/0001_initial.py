import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labcal.certificates.models.certificates
import labcal.ui.keys


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("audit", "0001_initial"),
        ("runs", "0001_initial"),
        ("traceability", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CertificateSettings",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "paper",
                    models.CharField(
                        choices=[("A4", "A4"), ("letter", "Letter")], default="A4", max_length=10, verbose_name="Paper"
                    ),
                ),
                (
                    "pattern",
                    models.CharField(default="{year}-{number:4}", max_length=60, verbose_name="Numbering pattern"),
                ),
                ("sentences", models.JSONField(blank=True, default=dict)),
                ("annex", models.BooleanField(default=False, verbose_name="Add the uncertainty budgets as an annex")),
                ("attach_budgets", models.BooleanField(default=True, verbose_name="Attach the budgets to the PDF")),
                (
                    "mark",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[("valid", "Valid"), ("replaced", "Replaced"), ("withdrawn", "Withdrawn")],
                        default="valid",
                        max_length=10,
                    ),
                ),
                ("withdrawal_reason", models.TextField(blank=True)),
                (
                    "token",
                    models.CharField(
                        db_index=True, default=labcal.certificates.models.certificates.new_token, max_length=32
                    ),
                ),
                ("year", models.PositiveSmallIntegerField()),
                ("sequence", models.PositiveIntegerField()),
                ("number", models.CharField(max_length=100, unique=True)),
                ("number_key", labcal.ui.keys.KeyField(source="number")),
                ("issued_on", models.DateField()),
                ("language", models.CharField(max_length=10)),
                ("has_annex", models.BooleanField(default=False)),
                ("signatory_name", models.CharField(max_length=200)),
                ("signatory_function", models.CharField(max_length=200)),
                (
                    "authorised_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "calibration",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificate",
                        to="traceability.calibration",
                    ),
                ),
                (
                    "dcc",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
                (
                    "file",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacement",
                        to="certificates.certificate",
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="certificate", to="runs.run"
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
                "indexes": [
                    models.Index(fields=["number_key", "id"], name="certificates_by_number"),
                    models.Index(fields=["issued_on", "id"], name="certificates_by_date"),
                    models.Index(fields=["state", "id"], name="certificates_by_state"),
                ],
                "constraints": [models.UniqueConstraint(fields=("year", "sequence"), name="one_certificate_a_number")],
            },
        ),
    ]

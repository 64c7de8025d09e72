import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0001_initial"),
        ("certificates", "0002_replacements"),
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
    ]

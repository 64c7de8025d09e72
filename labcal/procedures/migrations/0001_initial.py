import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labcal.ui.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Procedure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=40, unique=True, verbose_name="code")),
            ],
            options={
                "verbose_name": "procedure",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="ScopeLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "quantity",
                    models.CharField(
                        help_text="As the procedures name their function, such as “DC voltage”.",
                        max_length=100,
                        verbose_name="quantity",
                    ),
                ),
                ("unit", models.CharField(max_length=30, verbose_name="unit")),
                ("lower", labcal.ui.fields.DecimalText(max_length=80, verbose_name="from")),
                (
                    "upper",
                    labcal.ui.fields.DecimalText(
                        help_text="For a single value, the same.", max_length=80, verbose_name="to"
                    ),
                ),
                ("includes_lower", models.BooleanField(default=True, verbose_name="the lower end is included")),
                ("includes_upper", models.BooleanField(default=True, verbose_name="the upper end is included")),
                (
                    "either_sign",
                    models.BooleanField(default=False, verbose_name="negative values of the same size are included"),
                ),
                (
                    "cmc",
                    models.CharField(
                        help_text="A size: “0.071 mg”, “0.5 %” or “0.01 V + 0.005 %”. A formula of the measured value, in this line's unit: “(0.6 + L/200) µm”. Or a span: “0.1 °C to 0.9 °C”.",
                        max_length=200,
                        verbose_name="CMC",
                    ),
                ),
                ("is_removed", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["quantity", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("in-review", "In review"),
                            ("approved", "Approved"),
                            ("retired", "Retired"),
                        ],
                        default="draft",
                        max_length=10,
                    ),
                ),
                ("document", labcal.ui.fields.DocumentField()),
                ("approved_on", models.DateField(blank=True, null=True)),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("authors", models.ManyToManyField(related_name="+", to=settings.AUTH_USER_MODEL)),
                (
                    "procedure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="revisions", to="procedures.procedure"
                    ),
                ),
            ],
            options={
                "ordering": ["procedure__code", "-number"],
            },
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("written_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("text", models.TextField(max_length=2000, verbose_name="comment")),
                ("is_return", models.BooleanField(default=False)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="comments", to="procedures.revision"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Acceptance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fingerprint", models.CharField(max_length=64)),
                ("function", models.CharField(max_length=100)),
                ("code", models.CharField(max_length=60)),
                ("message", labcal.ui.fields.DocumentField()),
                ("reason", models.TextField(max_length=2000, verbose_name="reason")),
                ("accepted_on", models.DateField(default=django.utils.timezone.localdate)),
                (
                    "accepted_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="acceptances",
                        to="procedures.revision",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="SavedBudget",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.CharField(blank=True, max_length=200)),
                ("text", models.TextField()),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("result", labcal.ui.fields.DocumentField(blank=True, null=True)),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["-changed_at", "-pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("procedure", "number"), name="one_revision_a_number"),
        ),
        migrations.AddConstraint(
            model_name="acceptance",
            constraint=models.UniqueConstraint(fields=("revision", "fingerprint"), name="one_acceptance_a_finding"),
        ),
    ]

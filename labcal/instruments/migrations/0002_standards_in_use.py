import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="instrument",
            name="degree",
            field=models.PositiveSmallIntegerField(
                default=1,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(5)],
                verbose_name="degree of the fitted curve",
            ),
        ),
        migrations.AddField(
            model_name="instrument",
            name="lookup",
            field=models.CharField(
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
        migrations.CreateModel(
            name="Withdrawal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("since", models.DateField()),
                ("until", models.DateField(blank=True, null=True)),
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
    ]

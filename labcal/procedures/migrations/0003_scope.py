from django.db import migrations, models

import labcal.ui.fields


class Migration(migrations.Migration):
    dependencies = [
        ("procedures", "0002_reviews"),
    ]

    operations = [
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
    ]

from django.conf import settings
from django.db import migrations, models

import labcal.ui.keys


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_front_desk"),
        ("audit", "0001_initial"),
        ("instruments", "0004_front_desk"),
        ("procedures", "0004_saved_budgets"),
        ("runs", "0002_replacements"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="item",
            name="delivered_on",
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="delivered_to",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="item",
            name="delivery_note",
            field=models.CharField(blank=True, max_length=300),
        ),
        migrations.AddField(
            model_name="item",
            name="request",
            field=models.CharField(blank=True, max_length=300, verbose_name="what was asked for"),
        ),
        migrations.AddField(
            model_name="item",
            name="stage",
            field=models.CharField(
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
        migrations.AddField(
            model_name="run",
            name="cancellation_reason",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="workorder",
            name="reference",
            field=models.CharField(
                blank=True,
                help_text="Their purchase order or delivery note.",
                max_length=100,
                verbose_name="customer's reference",
            ),
        ),
        migrations.AddField(
            model_name="workorder",
            name="reference_key",
            field=labcal.ui.keys.KeyField(source="reference"),
        ),
        migrations.AddField(
            model_name="workorder",
            name="stage",
            field=models.CharField(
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
        migrations.AlterField(
            model_name="run",
            name="state",
            field=models.CharField(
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
        migrations.AddIndex(
            model_name="item",
            index=models.Index(fields=["stage", "id"], name="items_by_stage"),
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
    ]

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labcal.ui.keys


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("runs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ListedRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("state", models.CharField(max_length=10)),
                ("performed_on", models.DateField()),
                ("code_key", labcal.ui.keys.Key()),
                ("serial_key", labcal.ui.keys.Key()),
            ],
        ),
        migrations.RemoveIndex(
            model_name="workorder",
            name="orders_by_stage",
        ),
        migrations.RemoveIndex(
            model_name="workorder",
            name="orders_by_date",
        ),
        migrations.RemoveIndex(
            model_name="workorder",
            name="orders_by_reference",
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                fields=["stage", "id", "customer", "received_on", "reference_key"], name="orders_by_stage"
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                fields=["received_on", "id", "customer", "stage", "reference_key"], name="orders_by_date"
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                fields=["reference_key", "id", "customer", "received_on", "stage"], name="orders_by_reference"
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                fields=["customer", "received_on", "id", "stage", "reference_key"], name="orders_by_customer"
            ),
        ),
        migrations.AddField(
            model_name="listedrun",
            name="owner",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="accounts.customer",
            ),
        ),
        migrations.AddField(
            model_name="listedrun",
            name="technician",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddIndex(
            model_name="listedrun",
            index=models.Index(
                fields=["id", "owner", "performed_on", "technician", "state", "code_key", "serial_key"],
                name="listed_runs_by_number",
            ),
        ),
        migrations.AddIndex(
            model_name="listedrun",
            index=models.Index(
                fields=["performed_on", "id", "owner", "technician", "state", "code_key", "serial_key"],
                name="listed_runs_by_date",
            ),
        ),
        migrations.AddIndex(
            model_name="listedrun",
            index=models.Index(
                fields=["state", "id", "owner", "performed_on", "technician", "code_key", "serial_key"],
                name="listed_runs_by_state",
            ),
        ),
        migrations.AddIndex(
            model_name="listedrun",
            index=models.Index(
                fields=["owner", "performed_on", "id", "technician", "state", "code_key", "serial_key"],
                name="listed_runs_by_owner",
            ),
        ),
    ]

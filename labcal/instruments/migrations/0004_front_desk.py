from django.db import migrations, models

import labcal.ui.keys


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_front_desk"),
        ("instruments", "0003_recall_withdraws"),
    ]

    operations = [
        migrations.AddField(
            model_name="instrument",
            name="code_key",
            field=labcal.ui.keys.KeyField(source="code"),
        ),
        migrations.AddField(
            model_name="instrument",
            name="description_key",
            field=labcal.ui.keys.KeyField(source="description"),
        ),
        migrations.AddField(
            model_name="instrument",
            name="due_on",
            field=labcal.ui.keys.KeptDate(blank=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="instrument",
            name="serial_key",
            field=labcal.ui.keys.KeyField(source="serial"),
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
    ]

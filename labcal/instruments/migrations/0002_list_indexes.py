from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("instruments", "0001_initial"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="instrument",
            name="instruments_by_code",
        ),
        migrations.RemoveIndex(
            model_name="instrument",
            name="instruments_by_serial",
        ),
        migrations.RemoveIndex(
            model_name="instrument",
            name="instruments_by_description",
        ),
        migrations.RemoveIndex(
            model_name="instrument",
            name="instruments_by_due_date",
        ),
        migrations.RemoveIndex(
            model_name="instrument",
            name="instruments_by_status",
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(
                fields=["code_key", "id", "is_standard", "owner", "due_on", "status", "serial_key", "description_key"],
                name="instruments_by_code",
            ),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(
                fields=["serial_key", "id", "is_standard", "owner", "due_on", "status", "code_key", "description_key"],
                name="instruments_by_serial",
            ),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(
                fields=["description_key", "id", "is_standard", "owner", "due_on", "status", "code_key", "serial_key"],
                name="instruments_by_description",
            ),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(
                fields=["due_on", "id", "is_standard", "owner", "status", "code_key", "serial_key", "description_key"],
                name="instruments_by_due_date",
            ),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(
                fields=["status", "code_key", "id", "is_standard", "owner", "due_on", "serial_key", "description_key"],
                name="instruments_by_status",
            ),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(
                fields=["owner", "due_on", "id", "is_standard", "status", "code_key", "serial_key", "description_key"],
                name="instruments_by_owner",
            ),
        ),
    ]

from django.db import migrations, models

import labcal.ui.keys


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_language"),
    ]

    operations = [
        migrations.AddField(
            model_name="customer",
            name="name_key",
            field=labcal.ui.keys.KeyField(source="name"),
        ),
        migrations.AddField(
            model_name="user",
            name="name_key",
            field=labcal.ui.keys.KeyField(source="name"),
        ),
        migrations.AddIndex(
            model_name="customer",
            index=models.Index(fields=["name_key", "id"], name="customers_by_name"),
        ),
    ]

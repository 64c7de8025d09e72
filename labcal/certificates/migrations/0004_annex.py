from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0003_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="certificate",
            name="has_annex",
            field=models.BooleanField(default=False),
        ),
    ]

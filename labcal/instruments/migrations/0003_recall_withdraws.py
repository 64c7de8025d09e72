from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0002_standards_in_use"),
    ]

    operations = [
        migrations.AddField(
            model_name="withdrawal",
            name="is_recall",
            field=models.BooleanField(default=False),
        ),
    ]

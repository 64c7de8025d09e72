from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0003_front_desk"),
    ]

    operations = [
        migrations.AddField(
            model_name="point",
            name="omission",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="reading",
            name="is_left_out",
            field=models.BooleanField(default=False),
        ),
    ]

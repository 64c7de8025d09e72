import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0003_recall_withdraws"),
        ("quality", "0002_recalls"),
    ]

    operations = [
        migrations.AddField(
            model_name="recall",
            name="withdrawal",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="instruments.withdrawal",
            ),
        ),
    ]

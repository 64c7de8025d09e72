from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0004_front_desk"),
    ]

    operations = [
        migrations.AddField(
            model_name="instrument",
            name="imported_calibrated_on",
            field=models.DateField(blank=True, null=True, verbose_name="last calibration, as imported"),
        ),
        migrations.AddField(
            model_name="instrument",
            name="imported_due_on",
            field=models.DateField(blank=True, null=True, verbose_name="due date, as imported"),
        ),
    ]

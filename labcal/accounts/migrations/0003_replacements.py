import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_api_tokens"),
    ]

    operations = [
        migrations.AddField(
            model_name="laboratory",
            name="url",
            field=models.CharField(
                default="http://127.0.0.1:8000",
                help_text="As customers reach it. QR codes and e-mails lead here.",
                max_length=200,
                validators=[
                    django.core.validators.RegexValidator(
                        "^https?://[\\w.:\\[\\]-]+/?\\Z", "Write it as https://lab.example.com, with no path."
                    )
                ],
                verbose_name="address of this site",
            ),
        ),
    ]

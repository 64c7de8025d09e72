from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_replacements"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="language",
            field=models.CharField(
                blank=True,
                choices=[("en", "English"), ("pt-br", "Português (Brasil)")],
                help_text="Of their e-mails. Left empty, it is their customer's, or the laboratory's.",
                max_length=10,
                verbose_name="language",
            ),
        ),
    ]

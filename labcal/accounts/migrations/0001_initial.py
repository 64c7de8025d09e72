import django.contrib.auth.validators
import django.db.models.deletion
from django.db import migrations, models

import labcal.ui.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("audit", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Customer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                ("address", models.TextField(blank=True, max_length=500, verbose_name="address")),
                ("contact", models.CharField(blank=True, max_length=200, verbose_name="contact person")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="telephone")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("pt-br", "Português (Brasil)")],
                        default="en",
                        max_length=10,
                        verbose_name="language of certificates",
                    ),
                ),
            ],
            options={
                "verbose_name": "customer",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="login",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "function",
                    models.CharField(
                        blank=True,
                        help_text="Printed under a signatory's name on certificates.",
                        max_length=200,
                        verbose_name="job title",
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("roles", labcal.ui.fields.DocumentField(default=list, verbose_name="roles")),
                ("is_active", models.BooleanField(default=True, verbose_name="may log in")),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only for the role Customer.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="users",
                        to="accounts.customer",
                        verbose_name="customer",
                    ),
                ),
            ],
            options={
                "verbose_name": "person",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("address", models.TextField(blank=True, max_length=500, verbose_name="address")),
                ("contact", models.CharField(blank=True, max_length=200, verbose_name="telephone and e-mail")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("pt-br", "Português (Brasil)")],
                        default="en",
                        help_text="Of the certificates of the laboratory's own instruments.",
                        max_length=10,
                        verbose_name="language",
                    ),
                ),
                (
                    "one_person_mode",
                    models.BooleanField(
                        default=False,
                        help_text="Lets people approve their own work. The audit trail records each time that they do.",
                        verbose_name="one-person mode",
                    ),
                ),
                ("is_demonstration", models.BooleanField(default=False)),
                (
                    "logo",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.storedfile",
                    ),
                ),
            ],
        ),
    ]

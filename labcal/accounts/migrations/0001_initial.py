import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labcal.ui.fields
import labcal.ui.keys


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("audit", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Attempt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("login", models.CharField(db_index=True, max_length=64)),
                ("source", models.CharField(db_index=True, max_length=100)),
                ("is_stranger", models.BooleanField()),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
            ],
        ),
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
                ("name_key", labcal.ui.keys.KeyField(source="name")),
            ],
            options={
                "verbose_name": "customer",
                "ordering": ["name"],
                "indexes": [models.Index(fields=["name_key", "id"], name="customers_by_name")],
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
                (
                    "language",
                    models.CharField(
                        blank=True,
                        choices=[("en", "English"), ("pt-br", "Português (Brasil)")],
                        help_text="Of their e-mails. Left empty, it is their customer's, or the laboratory's.",
                        max_length=10,
                        verbose_name="language",
                    ),
                ),
                ("roles", labcal.ui.fields.DocumentField(default=list, verbose_name="roles")),
                ("is_active", models.BooleanField(default=True, verbose_name="may log in")),
                ("name_key", labcal.ui.keys.KeyField(source="name")),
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
            name="Demand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("trials", models.PositiveBigIntegerField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("address", models.TextField(blank=True, max_length=500, verbose_name="address")),
                ("contact", models.CharField(blank=True, max_length=200, verbose_name="telephone and e-mail")),
                (
                    "url",
                    models.CharField(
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
        migrations.CreateModel(
            name="SecondFactor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("secret", models.CharField(max_length=64)),
                ("last_step", models.BigIntegerField()),
                ("recovery_hashes", labcal.ui.fields.DocumentField(default=list)),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="second_factor",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(blank=True, max_length=100)),
                ("sha256", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("is_revoked", models.BooleanField(default=False)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="tokens", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Reply",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=255)),
                ("fingerprint", models.CharField(max_length=64)),
                ("status", models.PositiveSmallIntegerField()),
                ("body", models.TextField()),
                ("at", models.DateTimeField(auto_now_add=True, db_index=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("user", "key"), name="one_reply_a_key")],
            },
        ),
    ]

import django.db.models.deletion
from django.db import migrations, models

import labcal.ui.keys


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("certificates", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ListedCertificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number_key", labcal.ui.keys.Key()),
                ("state", models.CharField(max_length=10)),
                ("issued_on", models.DateField()),
                ("file", models.BigIntegerField(null=True)),
                ("code_key", labcal.ui.keys.Key()),
                ("serial_key", labcal.ui.keys.Key()),
            ],
        ),
        migrations.RemoveIndex(
            model_name="certificate",
            name="certificates_by_date",
        ),
        migrations.AddField(
            model_name="listedcertificate",
            name="customer",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="accounts.customer",
            ),
        ),
        migrations.AddField(
            model_name="listedcertificate",
            name="owner",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="accounts.customer",
            ),
        ),
        migrations.AddIndex(
            model_name="listedcertificate",
            index=models.Index(
                fields=[
                    "number_key",
                    "id",
                    "customer",
                    "issued_on",
                    "state",
                    "file",
                    "owner",
                    "code_key",
                    "serial_key",
                ],
                name="listed_certificates_by_number",
            ),
        ),
        migrations.AddIndex(
            model_name="listedcertificate",
            index=models.Index(
                fields=[
                    "issued_on",
                    "id",
                    "customer",
                    "state",
                    "file",
                    "owner",
                    "number_key",
                    "code_key",
                    "serial_key",
                ],
                name="listed_certificates_by_date",
            ),
        ),
        migrations.AddIndex(
            model_name="listedcertificate",
            index=models.Index(
                fields=[
                    "state",
                    "id",
                    "customer",
                    "issued_on",
                    "file",
                    "owner",
                    "number_key",
                    "code_key",
                    "serial_key",
                ],
                name="listed_certificates_by_state",
            ),
        ),
        migrations.AddIndex(
            model_name="listedcertificate",
            index=models.Index(
                fields=[
                    "customer",
                    "id",
                    "issued_on",
                    "state",
                    "file",
                    "owner",
                    "number_key",
                    "code_key",
                    "serial_key",
                ],
                name="own_certificates",
            ),
        ),
        migrations.AddIndex(
            model_name="listedcertificate",
            index=models.Index(
                fields=[
                    "customer",
                    "number_key",
                    "id",
                    "issued_on",
                    "state",
                    "file",
                    "owner",
                    "code_key",
                    "serial_key",
                ],
                name="own_certificates_by_number",
            ),
        ),
        migrations.AddIndex(
            model_name="listedcertificate",
            index=models.Index(
                fields=[
                    "customer",
                    "issued_on",
                    "id",
                    "state",
                    "file",
                    "owner",
                    "number_key",
                    "code_key",
                    "serial_key",
                ],
                name="own_certificates_by_date",
            ),
        ),
        migrations.AddIndex(
            model_name="listedcertificate",
            index=models.Index(
                fields=[
                    "customer",
                    "state",
                    "id",
                    "issued_on",
                    "file",
                    "owner",
                    "number_key",
                    "code_key",
                    "serial_key",
                ],
                name="own_certificates_by_state",
            ),
        ),
    ]

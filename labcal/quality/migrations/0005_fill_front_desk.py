"""Search keys, due dates and stages for the records that were there before their columns."""

from dateutil.relativedelta import relativedelta
from django.db import migrations

from labcal.ui.keys import key_of

KEYS = {
    "accounts.Customer": ["name"],
    "accounts.User": ["name"],
    "instruments.Instrument": ["code", "serial", "description"],
    "certificates.Certificate": ["number"],
}


def fill_keys(apps, _editor):
    for label, sources in KEYS.items():
        records = apps.get_model(label)._default_manager
        for pk, *texts in list(records.values_list("pk", *sources)):
            keys = {f"{source}_key": key_of(text) for source, text in zip(sources, texts, strict=True)}
            records.filter(pk=pk).update(**keys)


def fill_due_dates(apps, _editor):
    calibrations = apps.get_model("traceability.Calibration").objects.filter(is_void=False).order_by("date", "pk")
    rows = calibrations.values_list(
        "instrument", "instrument__owner", "date", "valid_until", "certificate__run__item__interval_months"
    )
    latest = {
        pk: date + relativedelta(months=months) if owner and months else until
        for pk, owner, date, until, months in rows
    }
    for pk, due_on in latest.items():
        apps.get_model("instruments.Instrument").objects.filter(pk=pk).update(due_on=due_on)


def fill_stages(apps, _editor):
    items, orders = apps.get_model("runs.Item").objects, apps.get_model("runs.WorkOrder").objects
    runs = apps.get_model("runs.Run").objects.filter(amends=None)
    items.filter(pk__in=runs.values("item")).update(stage="ready")
    items.filter(pk__in=runs.exclude(state="approved").values("item")).update(stage="in-work")
    for stage in ("ready", "in-work", "waiting"):
        orders.filter(pk__in=items.filter(stage=stage).values("order")).update(stage=stage)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_front_desk"),
        ("certificates", "0005_front_desk"),
        ("instruments", "0004_front_desk"),
        ("quality", "0004_front_desk"),
        ("runs", "0003_front_desk"),
    ]

    operations = [
        migrations.RunPython(fill, migrations.RunPython.noop) for fill in (fill_keys, fill_due_dates, fill_stages)
    ]

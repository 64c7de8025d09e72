"""It has no steps. Being pending, it makes the upgrade build the index of `labcal.ui.substrings` in its new form."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("instruments", "0002_list_indexes")]

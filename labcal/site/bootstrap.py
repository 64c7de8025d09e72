"""Starting Django from the `labcal` command."""

import os

import django

from labcal.language import message
from labcal.site.home import home_folder, prepare_home
from labcal.site.terminal import worded


def start_django() -> None:
    """Enough for templates and translations. It touches neither LABCAL_HOME nor the database."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "labcal.site.settings"
    django.setup()


def open_home() -> None:
    prepare_home()
    start_django()


def migrate() -> None:
    from django.core.management import call_command

    call_command("migrate", verbosity=0, interactive=False)


def has_laboratory() -> bool:
    from django.db import connection

    from labcal.accounts.models import Laboratory

    return Laboratory._meta.db_table in connection.introspection.table_names() and Laboratory.objects.exists()


def open_laboratory() -> None:
    """Start Django on an existing laboratory, or stop and say how to make one."""
    open_home()
    if not has_laboratory():
        text = message(
            "There is no laboratory in %(folder)s. Run `labcal init` to make one, "
            "or set LABCAL_HOME to the folder that holds yours.",
            folder=home_folder(),
        )
        raise SystemExit(worded(text))

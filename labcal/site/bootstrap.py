"""Starting Django from the `labcal` command."""

import os

import django

from labcal.site.home import home_folder, prepare_home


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
        raise SystemExit(
            f"There is no laboratory in {home_folder()}. Run `labcal init` to make one, "
            "or set LABCAL_HOME to the folder that holds yours."
        )

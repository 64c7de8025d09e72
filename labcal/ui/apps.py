from django.apps import AppConfig
from django.db.backends.signals import connection_created

from labcal.ui.lists.indexes import prefer_indexes


class UiConfig(AppConfig):
    name = "labcal.ui"

    def ready(self) -> None:
        connection_created.connect(prefer_indexes)

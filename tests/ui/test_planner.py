import pytest
from django.db import connection

from labcal.ui.lists.indexes import prefer_indexes

pytestmark = [
    pytest.mark.django_db,
    pytest.mark.skipif(connection.vendor != "postgresql", reason="The settings are PostgreSQL's"),
]


def test_connection_prefers_indexes_unless_it_was_told_otherwise():
    def settings():
        names = ["random_page_cost", "enable_mergejoin", "jit"]
        return [value for (value,) in cursor.execute("SELECT current_setting(unnest(%s::text[]))", [names])]

    with connection.cursor() as cursor:
        assert settings() == ["1.1", "off", "off"]
        cursor.execute("SET LOCAL random_page_cost = 3")
        prefer_indexes(connection)
        assert settings() == ["3", "off", "off"]

"""The product's settings, cut off from any real laboratory that the environment names."""

import atexit
import os
import tempfile
from contextlib import ExitStack

from tests.services.servers import postgres_server

for name in [name for name in os.environ if name.startswith("LABCAL_") and name != "LABCAL_CHROMIUM"]:
    del os.environ[name]
_home = tempfile.TemporaryDirectory(prefix="labcal-tests-")
os.environ["LABCAL_HOME"] = _home.name
if os.environ.get("TEST_DATABASE") == "postgresql":
    _servers = ExitStack()
    atexit.register(_servers.close)
    os.environ["LABCAL_DATABASE_URL"] = _servers.enter_context(postgres_server()).url
# Playwright's event loop makes Django take the test's thread for an asynchronous one.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from labcal.site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True

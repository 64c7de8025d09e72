"""The application for a WSGI server of your own. `labcal serve` needs none."""

from django.core.wsgi import get_wsgi_application

from labcal.site.bootstrap import open_home

open_home()
application = get_wsgi_application()

"""The application, for `labcal serve` and for a WSGI server of your own."""

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.proxy_headers import proxy_headers_middleware

from labcal.site.bootstrap import open_home

open_home()
# Only the proxy is believed about the visitor's address, by which guesses are counted, and about HTTPS.
application = proxy_headers_middleware(
    get_wsgi_application(),
    trusted_proxy=settings.LABCAL_PROXY,
    trusted_proxy_headers={"x-forwarded-for", "x-forwarded-proto"},
)

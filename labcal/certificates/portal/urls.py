from django.urls import path

from labcal.certificates.portal import public, views

urlpatterns = [
    path("portal/", views.portal, name="portal"),
    path("portal/instruments/<int:pk>/", views.instrument, name="portal_instrument"),
    path("certificates/zip/", views.archive, name="certificate_archive"),
    path("certificates/<int:pk>/dcc/", views.certificate_dcc, name="certificate_dcc"),
    path("c/<slug:token>/", public.public_page, name="public_certificate"),
]

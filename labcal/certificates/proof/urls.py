from django.urls import path

from labcal.certificates.proof import views

urlpatterns = [
    path("signing-key/", views.signing_key, name="signing_key"),
    path("signing-key/laboratory.pem", views.public_certificate, name="public_certificate"),
]

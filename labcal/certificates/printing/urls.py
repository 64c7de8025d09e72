from django.urls import path

from labcal.certificates.printing import views

urlpatterns = [
    path("laboratory/certificates/", views.certificate_settings, name="certificate_settings"),
    path("runs/<int:pk>/draft/", views.draft_certificate, name="draft_certificate"),
    path("runs/<int:pk>/draft/pages/", views.draft_pages, name="draft_pages"),
    path("certificates/<int:pk>/label/", views.label, name="certificate_label"),
    path("certificates/labels/", views.label_sheet, name="label_sheet"),
]

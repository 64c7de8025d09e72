from django.urls import path

from labcal.quality.importing import views

urlpatterns = [
    path("instruments/import/", views.import_instruments, name="import_instruments"),
    path("customers/import/", views.import_customers, name="import_customers"),
    path("imports/files/<int:pk>/", views.original, name="imported_file"),
]

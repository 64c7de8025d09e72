from django.urls import path

from labcal.traceability import lists, views

urlpatterns = [
    path("standards/", lists.standards, name="standards"),
    path("instruments/<int:pk>/calibrations/new/", views.record_calibration, name="record_calibration"),
    path("calibrations/<int:pk>/", views.calibration, name="calibration"),
    path("calibrations/<int:pk>/file/", views.calibration_file, name="calibration_file"),
    path("calibrations/<int:pk>/files/<int:file>/", views.calibration_original, name="calibration_original"),
    path("calibrations/<int:pk>/void/", views.void_calibration, name="void_calibration"),
]

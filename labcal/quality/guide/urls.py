from django.urls import path

from labcal.quality.guide import views

urlpatterns = [
    path("setup/", views.overview, name="guide"),
    path("setup/laboratory/", views.laboratory, name="guide_laboratory"),
    path("setup/people/", views.people, name="guide_people"),
    path("setup/standard/", views.standard, name="guide_standard"),
    path("setup/procedure/", views.procedure, name="guide_procedure"),
]

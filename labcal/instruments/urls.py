from django.urls import path

from labcal.instruments import views

urlpatterns = [
    path("instruments/", views.instruments, name="instruments"),
    path("standards/", views.instruments, {"standards": True}, name="standards"),
    path("instruments/new/", views.edit_instrument, name="new_instrument"),
    path("instruments/<int:pk>/", views.instrument, name="instrument"),
    path("instruments/<int:pk>/edit/", views.edit_instrument, name="edit_instrument"),
]

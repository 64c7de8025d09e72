from django.urls import path

from labcal.instruments import lists, views

urlpatterns = [
    path("instruments/", lists.instruments, name="instruments"),
    path("instruments/new/", views.edit_instrument, name="new_instrument"),
    path("instruments/<int:pk>/", views.instrument, name="instrument"),
    path("instruments/<int:pk>/edit/", views.edit_instrument, name="edit_instrument"),
]

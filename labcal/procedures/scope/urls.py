from django.urls import path

from labcal.procedures.scope import views

urlpatterns = [
    path("scope/", views.scope, name="scope"),
    path("scope/new/", views.edit_line, name="new_scope_line"),
    path("scope/<int:pk>/edit/", views.edit_line, name="edit_scope_line"),
    path("scope/<int:pk>/remove/", views.remove_line, name="remove_scope_line"),
]

from django.urls import path

from labcal.invitations import views

urlpatterns = [
    path("customers/<int:pk>/invite/", views.invite_for_customer, name="invite_for_customer"),
    path("people/<int:pk>/invite/", views.invite_again, name="invite_again"),
    path("people/<int:pk>/deactivate/", views.deactivate, name="deactivate_person"),
    path("invitations/<int:pk>/<slug:token>/", views.accept, name="accept_invitation"),
]

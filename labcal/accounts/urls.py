from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from labcal.accounts import lists, views
from labcal.accounts.access import public
from labcal.accounts.login import LoginView

urlpatterns = [
    path("login/", public(LoginView.as_view()), name="login"),
    path("logout/", public(LogoutView.as_view()), name="logout"),
    path("language/", public(set_language), name="set_language"),
    path("password/", views.change_password, name="change_password"),
    path("laboratory/", views.edit_laboratory, name="laboratory"),
    path("people/", lists.people, name="people"),
    path("customers/", lists.customers, name="customers"),
    path("customers/new/", views.edit_customer, name="new_customer"),
    path("customers/<int:pk>/", views.customer, name="customer"),
    path("customers/<int:pk>/edit/", views.edit_customer, name="edit_customer"),
]

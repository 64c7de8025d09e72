from django.urls import path

from labcal.mail import views

urlpatterns = [
    path("mail/", views.outbox, name="outbox"),
    path("mail/<int:pk>/again/", views.send_again, name="send_again"),
]

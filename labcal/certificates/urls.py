from django.urls import path

from labcal.certificates import lists, views

urlpatterns = [
    path("runs/<int:pk>/approve/", views.approve, name="approve_run"),
    path("runs/<int:pk>/plots/<int:function>/<slug:phase>/", views.run_plot, name="run_plot"),
    path("certificates/", lists.certificates, name="certificates"),
    path("certificates/<int:pk>/", views.certificate, name="certificate"),
    path("certificates/<int:pk>/pdf/", views.certificate_pdf, name="certificate_pdf"),
    path("certificates/<int:pk>/replace/", views.replace, name="replace_certificate"),
    path("certificates/<int:pk>/withdraw/", views.withdraw, name="withdraw_certificate"),
    path("certificates/<int:pk>/render/", views.render_again, name="render_again"),
]

from django.urls import path

from labcal.runs import lists, point_views, review, views
from labcal.runs.bench import leaving
from labcal.runs.bench import views as bench

urlpatterns = [
    path("runs/", lists.runs, name="runs"),
    path("runs/<int:pk>/", review.run, name="run"),
    path("runs/<int:pk>/readings/", bench.bench, name="bench"),
    path("runs/<int:pk>/readings/sync/", bench.bench_sync, name="bench_sync"),
    path("runs/<int:pk>/readings/sheet.xlsx", bench.bench_sheet, name="bench_sheet"),
    path("runs/<int:pk>/points/<int:point_pk>/leave-out/", leaving.leave_out, name="leave_out"),
    path("runs/<int:pk>/points/empty/", leaving.leave_empty_out, name="leave_empty_out"),
    path("runs/<int:pk>/evaluate/", views.evaluate_run, name="evaluate_run"),
    path("runs/<int:pk>/submit/", views.submit_run, name="submit_run"),
    path("runs/<int:pk>/return/", views.return_run, name="return_run"),
    path("runs/<int:pk>/files/<int:file_pk>/", views.run_file, name="run_file"),
    path("runs/<int:pk>/points/new/", views.add_point, name="add_point"),
    path("runs/<int:pk>/points/<int:point_pk>/", point_views.point, name="point"),
    path("runs/<int:pk>/points/<int:point_pk>/budget.toml", point_views.point_budget, name="point_budget"),
    path("runs/<int:pk>/points/<int:point_pk>/budget.pdf", point_views.point_report, name="point_report"),
    path("runs/<int:pk>/points/<int:point_pk>/budget.xlsx", point_views.point_workbook, name="point_workbook"),
]

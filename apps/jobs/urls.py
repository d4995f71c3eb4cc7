from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.facilities.menu import Link, Menu
from apps.jobs import views

LINKS = [Link(Menu.RESULTS, 10, _("Check and generate"), "jobs")]

routes = [
    path("", views.jobs, name="jobs"),
    path("start/", views.start, name="start_job"),
    path("<int:pk>/", views.job, name="job"),
    path("<int:pk>/cancel/", views.cancel, name="cancel_job"),
    path("<int:pk>/report/", views.report, name="job_report"),
    path("<int:pk>/files/", views.files, name="job_files"),
    path("<int:pk>/files/<int:file_id>/", views.file, name="job_file"),
    path("<int:pk>/download/", views.download, name="job_download"),
]
urlpatterns = [path("facilities/<int:facility_id>/jobs/", include(routes))]

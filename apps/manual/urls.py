from django.urls import path

from apps.manual import views

urlpatterns = [
    path("manual/", views.manual, name="manual"),
    path("manual/<path:name>", views.manual, name="manual"),
]

from django.urls import path

from apps.line_plan import views

urlpatterns = [path("facilities/<int:facility_id>/line-plan/", views.line_plan, name="line_plan")]

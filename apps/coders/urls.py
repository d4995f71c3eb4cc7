from django.urls import path

from apps.coders.views import bench
from apps.coders.views.editors import Coders, Rooms
from apps.facilities.menu import Menu

coders, rooms = Coders(), Rooms()

LINKS = [coders.link(Menu.ATC, 20), rooms.link(Menu.ATC, 30)]

urlpatterns = [coders.urls(path("<int:pk>/bench/", bench.outcome, name="bench")), rooms.urls()]

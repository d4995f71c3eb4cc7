from apps.coders.editors import Coders, Rooms
from apps.facilities.menu import Menu

coders, rooms = Coders(), Rooms()

LINKS = [coders.link(Menu.ATC, 20), rooms.link(Menu.ATC, 30)]

urlpatterns = [coders.urls(), rooms.urls()]

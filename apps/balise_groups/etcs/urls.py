from apps.balise_groups.etcs.editor import EtcsGroups
from apps.facilities.menu import Menu

groups = EtcsGroups()

LINKS = [groups.link(Menu.ERTMS, 10)]

urlpatterns = [groups.urls()]

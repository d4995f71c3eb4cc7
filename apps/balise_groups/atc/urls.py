from apps.balise_groups.atc.editor import AtcGroups
from apps.facilities.menu import Menu

groups = AtcGroups()

LINKS = [groups.link(Menu.ATC, 10)]

urlpatterns = [groups.urls()]

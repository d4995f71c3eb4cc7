from apps.balise_groups.atc import urls as atc
from apps.balise_groups.etcs import urls as etcs

LINKS = [*atc.LINKS, *etcs.LINKS]

urlpatterns = [*atc.urlpatterns, *etcs.urlpatterns]

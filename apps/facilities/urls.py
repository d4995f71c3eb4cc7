from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from apps.facilities.editor.views.names import names
from apps.facilities.layout.views.circuits import TrackCircuits, track_sections
from apps.facilities.layout.views.connections import (
    BufferStops,
    Joins,
    PointsEditor,
    TrackCrossings,
)
from apps.facilities.layout.views.route_choices import (
    ForbiddenRoutesEditor,
    SimultaneousRoutesEditor,
)
from apps.facilities.layout.views.trackside import (
    Derailers,
    DistantSignals,
    InsulatedJoints,
    LevelCrossings,
)
from apps.facilities.layout.views.train_routes import one_route, route_list
from apps.facilities.menu import Link, Menu
from apps.facilities.search.views import search
from apps.facilities.signals.views.areas import ShuntingAreas
from apps.facilities.signals.views.points import SignalPoints
from apps.facilities.views import facilities, roles
from apps.facilities.views.track_editors import Lines, Routes, Tracks
from apps.facilities.views.train_editor import Trains

lines, tracks, routes, trains = Lines(), Tracks(), Routes(), Trains()
signal_points, shunting_areas = SignalPoints(), ShuntingAreas()
points = PointsEditor()
FOLDED = [
    (Joins(), 21, "tracks:list"),
    (BufferStops(), 22, "tracks:list"),
    (LevelCrossings(), 24, "tracks:list"),
    (TrackCrossings(), 26, "points:list"),
    (Derailers(), 27, "points:list"),
    (DistantSignals(), 31, "signal_points:list"),
    (InsulatedJoints(), 36, "track_sections"),
    (TrackCircuits(), 37, "track_sections"),
    (ForbiddenRoutesEditor(), 33, "train_routes"),
    (SimultaneousRoutesEditor(), 34, "train_routes"),
]

LINKS = [
    Link(Menu.TOP, 10, _("Facilities"), "facilities"),
    Link(Menu.TOP, 80, _("Users"), "users", administrators=True),
    Link(Menu.TOP, 81, _("Roles"), "all_roles", administrators=True),
    Link(Menu.FACILITY, 10, _("Overview"), "facility"),
    lines.link(Menu.TRACK, 10),
    tracks.link(Menu.TRACK, 20),
    points.link(Menu.TRACK, 25),
    signal_points.link(Menu.TRACK, 30),
    Link(Menu.TRACK, 35, _("Track circuits"), "track_sections"),
    Link(Menu.TRACK, 32, _("Train routes"), "train_routes"),
    routes.link(Menu.TRACK, 40),
    trains.link(Menu.TRACK, 45),
    *(editor.link(Menu.TRACK, order, under) for editor, order, under in FOLDED),
    shunting_areas.link(Menu.ERTMS, 30),
]

of_facility = [
    path("", facilities.overview, name="facility"),
    path("settings/", facilities.settings, name="facility_settings"),
    path("copy/", facilities.copy, name="facility_copy"),
    path("remove/", facilities.remove, name="facility_remove"),
    path("plan.json", facilities.download, name="plan_download"),
    path("search/", search, name="search"),
    path("track-sections/", track_sections, name="track_sections"),
    path("train-routes/", route_list, name="train_routes"),
    path("train-routes/route/", one_route, name="train_route"),
    path("find/", facilities.find, name="find"),
    path("names/<str:kind>/", names, name="names"),
]
urlpatterns = [
    path("", facilities.facilities, name="facilities"),
    path("administration/roles/", roles.facilities, name="all_roles"),
    path("administration/roles/<int:pk>/", roles.facility, name="roles"),
    path("facilities/new/", facilities.new, name="facility_new"),
    path("facilities/upload/", facilities.upload, name="upload"),
    path("facilities/<int:facility_id>/", include(of_facility)),
    lines.urls(),
    tracks.urls(),
    points.urls(),
    *(editor.urls() for editor, *_place in FOLDED),
    routes.urls(),
    trains.urls(),
    signal_points.urls(),
    shunting_areas.urls(),
]

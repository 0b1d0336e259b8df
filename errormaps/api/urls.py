"""Everything under /api/v1/ but the studies. Each module named here has its own `urlpatterns`."""

from django.urls import include, path

MODULES: list[str] = [
    "catalogues",
    "comparisons",
    "documentation",
    "evaluations",
    "exports",
    "imports",
    "locate",
    "maps",
    "places",
    "presets",
    "projects",
    "prices",
    "recordings",
    "sections",
    "terrains",
]

urlpatterns = [path("", include(f"errormaps.api.{name}")) for name in MODULES]

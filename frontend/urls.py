"""The pages. Each is a shell that fills itself through the REST API, which also decides who may see what."""

from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.generic import TemplateView
from django.views.i18n import JavaScriptCatalog, set_language

from frontend import guide

app_name = "frontend"

PAGES = {
    "": "workspace",
    "saved/": "saved",
    "recordings/": "recordings",
    "r/<str:id>/": "recordings",
    "e/<str:id>/": "evaluation",
    "c/<str:id>/": "comparison",
    "s/<str:id>/": "study",
    "p/<str:id>/": "project",
}

urlpatterns = [
    # A page names its account, so Back must not bring it out of the cache after a logout.
    *(
        path(route, never_cache(TemplateView.as_view(template_name=f"frontend/{name}.html")), name=name)
        for route, name in PAGES.items()
    ),
    path("guide/", guide.page, name="guide"),
    path("guide/images/<str:name>", guide.picture, name="guide_picture"),
    path("guide/<str:name>/", guide.page, name="guide_page"),
    path("jsi18n/", never_cache(JavaScriptCatalog.as_view(packages=["frontend"])), name="catalog"),
    path("i18n/setlang/", set_language, name="set_language"),
]

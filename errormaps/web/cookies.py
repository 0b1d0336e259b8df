"""Browsers send a host's cookies to all its ports, so on the wire ours carry the port in their names."""

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.http.request import split_domain_port

from errormaps.access import owners
from errormaps.web.middleware import Handler


def name_by_port(get_response: Handler) -> Handler:
    """The rest of the service sees the plain names. A cookie that a browser still has under one counts as ours."""
    names = (owners.COOKIE, settings.SESSION_COOKIE_NAME, settings.CSRF_COOKIE_NAME)

    def middleware(request: HttpRequest) -> HttpResponseBase:
        port, cookies = split_domain_port(request.META.get("HTTP_HOST", ""))[1], request.COOKIES
        suffix = f"_{port}" if port else ""
        cookies.update({name: cookies[name + suffix] for name in names if name + suffix in cookies})
        # A service that moves to another port must still know its owners.
        for name in [name for name in cookies if name.startswith(f"{owners.COOKIE}_")]:
            cookies.setdefault(owners.COOKIE, cookies[name])
        response = get_response(request)
        for name in set(names) & set(response.cookies):
            cookie = response.cookies.pop(name)
            cookie.set(name + suffix, cookie.value, cookie.coded_value)
            response.cookies[name + suffix] = cookie
        return response

    return middleware

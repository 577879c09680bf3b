"""A password leaves its URL as soon as that is given, and stays in this process's memory alone."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, unquote

from train.errors import ShelfcastError

URL_SETTINGS = ("source_url", "publish_url")
SECRET_PARAMETERS = ("password", "sslpassword", "oauth_client_secret")
# SQLAlchemy's URLs name a driver after a plus sign. A password runs to the last @, since people seldom escape one.
URL = re.compile(
    r"postgres(?:ql)?(?:\+\w+)?://(?:(?P<user>[^:/?]*?)(?::(?P<password>[^/?]*))?@)?"
    r"(?P<place>(?P<host>[^@/?]*)(?:/[^@?]*)?)(?:\?(?P<parameters>[^@]*))?",
    re.IGNORECASE,
)
HOSTS = re.compile(r"(?:(?:\[[^\]]*\]|[^:,\s]*)(?::\d*)?(?:,|$))*")

_secrets: dict[str, dict[str, str]] = {}


def without_passwords(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Settings that are safe to store, to log and to hand to dbt."""
    return {
        name: without_password(value, name) if name in URL_SETTINGS and value else value
        for name, value in settings.items()
    }


def refuse_passwords(settings: Mapping[str, Any], file: object) -> None:
    """A file of settings is shared and kept in git. The macro check_urls refuses the same in a bare `dbt build`."""
    for name in URL_SETTINGS:
        if re.search(r"(?is)://[^:]*:.*@|(password|secret) *=", str(settings.get(name))):
            raise ShelfcastError(
                f'{file}: setting "{name}" holds a password, which would be stored with every run. '
                "Take it out of the URL, and give it in PGPASSWORD or in ~/.pgpass."
            )


def without_password(url: object, setting: str) -> str:
    parts = URL.fullmatch(str(url).strip())
    if not parts or not HOSTS.fullmatch(parts["host"]):
        # The value is not repeated, because a password could be anywhere in it.
        raise ShelfcastError(
            f"--{setting.replace('_', '-')} is not a URL like postgresql://USER@HOST:5432/DATABASE. "
            "Within a name or a password, write / as %2F, ? as %3F and @ as %40, or leave the password to PGPASSWORD."
        )
    secrets, parameters = {"password": unquote(parts["password"])} if parts["password"] else {}, []
    for parameter in filter(None, (parts["parameters"] or "").split("&")):
        name, equals, value = parameter.partition("=")
        if not equals:
            raise ShelfcastError(
                f"--{setting.replace('_', '-')} has a parameter that is not NAME=VALUE. Within a value, write & as %26."
            )
        if unquote(name).lower() in SECRET_PARAMETERS:
            secrets[unquote(name).lower()] = unquote(value)
        else:
            parameters.append(parameter)
    user = parts["user"].replace("@", "%40") + "@" if parts["user"] else ""
    safe = f"postgresql://{user}{parts['place']}" + ("?" + "&".join(parameters) if parameters else "")
    if secrets:
        _secrets[safe] = secrets
    return safe


def secret_parameters(url: str) -> str:
    """What was taken out of a URL, as parameters for libpq. Without them, libpq reads PGPASSWORD or its own file."""
    return "&".join(f"{name}={quote(value, safe='')}" for name, value in _secrets.get(url, {}).items())

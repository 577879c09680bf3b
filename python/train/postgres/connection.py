"""Connections through Arrow's ADBC driver, whose faults become one plain message."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from train.errors import DatabaseFault
from train.extras import require
from train.postgres.passwords import secret_parameters

# libpq would wait for a silent host for as long as the system does, which holds up a night's run for minutes.
CONNECT_SECONDS = 15
# A connection that drops without a word would otherwise be noticed after two hours.
KEEPALIVE_SECONDS = 60
PASSWORD_ADVICE = "Give the password in PGPASSWORD, in ~/.pgpass, or in the URL again: Shelfcast never keeps it."


def driver() -> Any:
    return require("adbc_driver_postgresql.dbapi", "postgres")


@contextmanager
def connected(url: str, advice: str) -> Iterator[Any]:
    """A connection within one transaction, which is undone unless the caller commits. `url` holds no password."""
    dbapi, secrets = driver(), secret_parameters(url)
    parameters = ["fallback_application_name=shelfcast", secrets]
    if "connect_timeout=" not in url and "PGCONNECT_TIMEOUT" not in os.environ:
        parameters.append(f"connect_timeout={CONNECT_SECONDS}")
    if "keepalives" not in url:
        parameters.append(f"keepalives_idle={KEEPALIVE_SECONDS}")
    whole_url = url + ("&" if "?" in url else "?") + "&".join(filter(None, parameters))
    try:
        connection = dbapi.connect(whole_url)
        try:
            yield connection
        finally:
            with suppress(dbapi.Error):
                connection.close()
    except dbapi.Error as error:
        # libpq repeats a URL that it cannot parse.
        cause = cause_of(str(error).replace(whole_url, url))
        ways_out = [PASSWORD_ADVICE, advice] if "password" in cause else [advice]
        raise DatabaseFault("\n".join([f"{url}: {cause}.", *ways_out])) from None


def cause_of(message: str) -> str:
    """PostgreSQL's own words, without the driver's around them."""
    own_words = re.search(r"(?:ERROR|FATAL):\s+(.*)", message)
    first_line = own_words[1] if own_words else message.strip().partition("\n")[0]
    return re.sub(r"^[A-Z_]+: (?:\[libpq\] )?", "", first_line).rstrip(". ")

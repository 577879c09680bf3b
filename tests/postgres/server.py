"""A real PostgreSQL on loopback, in a temporary folder."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from urllib.parse import quote

import pytest

PASSWORD = "s3cr3t p@ss/w%rd"
# As a host: a folder without a socket, so that a guard which fails reaches nobody's server.
NO_SERVER = quote(str(Path(__file__).parent), safe="")
_databases = count(1)


def programs():
    """Debian keeps the server's programs off the path."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


@dataclass(frozen=True)
class Server:
    folder: Path
    port: int

    def call(self, program, *arguments):
        # The server refuses to run as root.
        user = "nobody" if os.geteuid() == 0 else None
        subprocess.run([programs() / program, *arguments], cwd=self.folder, user=user, check=True, capture_output=True)

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
        # Autovacuum would take locks and hold snapshots at moments that no test chose.
        options += " -c autovacuum=off"
        self.call("pg_ctl", "start", "--wait", "-D", "data", "-l", "log", "-o", options)

    def stop(self):
        self.call("pg_ctl", "stop", "--wait", "-D", "data", "-m", "immediate")

    def new_database(self):
        name = f"shop_{next(_databases)}"
        Database(self, "postgres").execute(f"create database {name}")
        return Database(self, name)


@dataclass(frozen=True)
class Database:
    server: Server
    name: str

    def url(self, user="owner", password=PASSWORD):
        login = f"{user}:{quote(password, safe='')}" if password else user
        return f"postgresql://{login}@127.0.0.1:{self.server.port}/{self.name}"

    def connect(self, autocommit=True, **login):
        from adbc_driver_postgresql import dbapi

        return dbapi.connect(self.url(**login), autocommit=autocommit)

    def execute(self, *statements):
        with self.connect() as connection, connection.cursor() as cursor:
            for statement in statements:
                cursor.execute(statement)

    def rows(self, query):
        with self.connect() as connection, connection.cursor() as cursor:
            cursor.execute(query)
            return cursor.fetchall()

    def load(self, name, table):
        """Makes a table from an Arrow table or stream."""
        with self.connect() as connection, connection.cursor() as cursor:
            cursor.adbc_ingest(name, table)


@contextmanager
def running_server():
    # pytest's own folders are closed to other users.
    with tempfile.TemporaryDirectory(prefix="postgres") as name, socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        server = Server(Path(name), probe.getsockname()[1])
        probe.close()
        (server.folder / "password").write_text(PASSWORD)
        if os.geteuid() == 0:
            for path in (server.folder, server.folder / "password"):
                shutil.chown(path, "nobody")
        login = ("--username=owner", "--pwfile=password", "--auth=scram-sha-256")
        server.call("initdb", "-D", "data", "--encoding=UTF8", "--no-locale", "--no-sync", *login)
        server.start()
        try:
            yield server
        finally:
            server.stop()


@pytest.fixture(scope="session")
def postgres_server():
    if not programs():
        pytest.fail("PostgreSQL is not installed. On Debian, install the package postgresql.")
    with running_server() as server:
        yield server


@pytest.fixture
def database(postgres_server):
    """An empty database."""
    return postgres_server.new_database()

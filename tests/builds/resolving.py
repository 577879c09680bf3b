"""Resolves settings with the dbt project's own macros in plain Jinja, in a hundredth of the time that dbt takes."""

import datetime
import hashlib
import json
import re
from functools import cache
from types import SimpleNamespace

import jinja2
import yaml

from running import ROOT


class Refused(Exception):
    pass


class Returned(Exception):
    pass


class Vars(dict):
    __call__ = dict.get
    has_var = dict.__contains__


def give_back(value):
    raise Returned(value)


def refuse(message):
    raise Refused(message)


def returning(macro):
    def call(*arguments, **named):
        try:
            return macro(*arguments, **named)
        except Returned as returned:
            return returned.args[0]

    return call


@cache
def project_macros(root):
    """The package's macros by name, and the globals that they share."""
    environment, macros = jinja2.Environment(extensions=["jinja2.ext.do"]), {}
    environment.globals |= {
        "shelfcast": macros,
        "return": give_back,
        "fromyaml": lambda text: yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)),
        "fromjson": json.loads,
        "env_var": lambda name, default: default,
        "local_md5": lambda text: hashlib.md5(text.encode()).hexdigest(),
        "modules": SimpleNamespace(re=re, datetime=datetime),
        "exceptions": SimpleNamespace(raise_compiler_error=refuse),
        "target": SimpleNamespace(profile_name="shelfcast"),
        "project_name": "shelfcast",
        "context": {},
        "var": Vars(),
        "invocation_args_dict": {},
    }
    folder = root / "dbt_project" / "macros"
    files = [path for name in ("settings", "datasets", "compat") for path in (folder / name).glob("*.sql")]
    for path in [*files, folder / "names.sql", folder / "refuse.sql"]:
        module = environment.from_string(path.read_text(encoding="utf-8")).module
        macros |= {name: returning(macro) for name, macro in vars(module).items() if callable(macro)}
    return macros, environment.globals


def resolved(in_project=None, root=ROOT, **flags):
    """The settings of a build with these in dbt_project.yml, and these on the command line."""
    macros, shared = project_macros(root)
    shared["var"]["shelfcast"], shared["invocation_args_dict"]["vars"] = in_project, flags
    shared["invocation_args_dict"]["project_dir"] = str(root)
    return macros["resolved_settings"]()

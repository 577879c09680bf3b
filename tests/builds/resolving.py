"""Resolves settings with the dbt project's own macros in plain Jinja, in a hundredth of the time that dbt takes."""

import hashlib
import json
from functools import cache
from types import SimpleNamespace

from running import ROOT
from train.build.macros import load_macros


class Refused(Exception):
    pass


class Vars(dict):
    __call__ = dict.get
    has_var = dict.__contains__


def refuse(message):
    raise Refused(message)


@cache
def project_macros(root):
    """The package's macros by name, and the globals that they share."""
    folder = root / "dbt_project" / "macros"
    files = [path for name in ("settings", "datasets", "compat") for path in (folder / name).glob("*.sql")]
    macros, environment = load_macros(
        [*files, folder / "names.sql", folder / "refuse.sql"],
        fromjson=json.loads,
        env_var=lambda name, default: default,
        local_md5=lambda text: hashlib.md5(text.encode()).hexdigest(),
        exceptions=SimpleNamespace(raise_compiler_error=refuse),
        target=SimpleNamespace(profile_name="shelfcast"),
        project_name="shelfcast",
        context={},
        var=Vars(),
        invocation_args_dict={},
    )
    return macros, environment.globals


def resolved(in_project=None, root=ROOT, **flags):
    """The settings of a build with these in dbt_project.yml, and these on the command line."""
    macros, shared = project_macros(root)
    shared["var"]["shelfcast"], shared["invocation_args_dict"]["vars"] = in_project, flags
    shared["invocation_args_dict"]["project_dir"] = str(root)
    return macros["resolved_settings"]()

"""Optional libraries, imported only by the feature that needs them."""

from importlib import import_module
from types import ModuleType

from train.errors import ShelfcastError


def require(module: str, extra: str) -> ModuleType:
    """The module, or an error that names the command to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ShelfcastError(
            f'this needs the optional library "{module}", which cannot be imported ({error}). '
            f'Install it with `pip install "shelfcast[{extra}] @ git+REPOSITORY_URL"`, '
            f'or with `pip install ".[{extra}]"` in a checkout of Shelfcast.'
        ) from error

"""Errors that are shown to the user as one message, with no traceback."""

import click


class ShelfcastError(click.ClickException):
    """Something the user can put right. The message names the place, the cause and the way out."""

"""Rebuilding the figures and tables: the `manakov` command, which the Makefile calls too."""


class UsageError(Exception):
    """The request is wrong, and was not carried out."""


class BuildError(Exception):
    """A notebook failed, and its earlier outputs are untouched."""

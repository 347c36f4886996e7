"""This module defines the errors that nearalign raises on purpose. Each message names the cause and the fix."""


class NearalignError(Exception):
    """This is the base of every error that nearalign raises on purpose.

    It is raised itself when a worker or a file is lost.
    """


class InputError(NearalignError, ValueError):
    """A file, sequence or value cannot be used."""


class SchemeError(InputError):
    """A scoring scheme is malformed, or cannot be what was meant."""


class NoAlignmentError(InputError):
    """The scheme or a filter leaves a pair with no alignment, or no path joins a source to its target."""


class LimitError(InputError):
    """The job passes one of the documented limits."""


class MemoryLimitError(LimitError):
    """The job needs more memory than it is allowed."""

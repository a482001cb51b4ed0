"""The one exception that users are meant to read."""


class InputError(ValueError):
    """Data or a setting that cannot be used. The message gives the cause, then the remedy."""

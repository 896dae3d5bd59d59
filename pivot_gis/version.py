"""The release number, which the wheel and the plugin share."""

__version__ = "0.3.0"

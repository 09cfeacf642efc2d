"""Gets the worksheet functions into Excel: the Windows add-in, and xlwings Lite."""


class HostError(Exception):
    """The add-in could not be built, installed or removed. The text is the whole message for the user."""

"""The Settings table: values given once for all items."""

from ..declaration import SETTINGS_TABLE, Kind

KIND = Kind(
    SETTINGS_TABLE,
    "names and values, as for --set",
    fields=("name", "value"),
    required=("name", "value"),
    recognise=lambda seen: seen.table(SETTINGS_TABLE) is not None,
    headers={"name": "name, setting, parameter, field, key"},
    released=True,
)

"""The Exchange rates table. `supply.currencies` reads it, with the rates that other tables give."""

from ..columns.sighting import Sighting
from ..declaration import SUPPLIERS, Kind
from ..known import Part
from ..supply.currencies import EXCHANGE_RATES


def _recognise(seen: Sighting) -> bool:
    table = seen.table(EXCHANGE_RATES)
    return (
        table is not None and len(table.unread) < 3 and not seen.names_items and seen.table(SUPPLIERS) is None
    )


KIND = Kind(
    EXCHANGE_RATES,
    "what one of each currency costs in yours",
    fields=("currency", "exchange_rate"),
    required=("currency", "exchange_rate"),
    read=lambda table, known: Part(),
    recognise=_recognise,
    headers={"exchange_rate": "rate"},
    most_rows=100_000,
)

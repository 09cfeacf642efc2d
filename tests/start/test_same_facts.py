"""The same facts give the same catalogue, however they are headed, ordered, split or joined."""

import random
from datetime import date, timedelta

import numpy as np
import pytest

from xl_addin.tables import TableError

from ..tables.support import write
from .support import exported

HEADERS = {
    "sku": ["SKU", "Item no.", "Artikelnummer", "Código producto", "Réf. article", "product_id"],
    "day": ["Date", "Order date", "Datum", "Fecha", "Data", "Zorp"],
    "units": ["Qty", "Units sold", "Menge", "Cantidad", "Quantité", "Blip"],
    "price": ["Unit price", "Preis", "Prezzo", "Quux"],
    "amount": ["Amount", "Umsatz", "Importe", "Wibble"],
    "order": ["Order no", "Auftrag", "Pedido"],
    "stock": ["On hand", "Bestand", "Existencias", "Stock"],
    "cost": ["Unit cost", "Einstandspreis", "Coste unitario"],
    "lead": ["Lead time (days)", "Lieferzeit (Tage)", "Plazo de entrega (días)"],
}


def facts(draw):
    items = [
        {
            "sku": f"P-{n}",
            "stock": draw.randrange(90),
            "cost": draw.randrange(3, 9),
            "lead": draw.randrange(9, 30),
        }
        for n in range(draw.randrange(3, 7))
    ]
    lines = [
        {"sku": item["sku"], "day": date(2025, 3, 30) - timedelta(back), "order": f"SO{900 - back}"}
        | {
            "units": (units := draw.randrange(1, 9)),
            "price": (price := 10.25 + 3 * n),
            "amount": units * price,
        }
        for back in range(42)
        for n, item in enumerate(items)
    ]
    return items, lines


def saved(path, records, names, draw, headers):
    names, records = draw.sample(names, len(names)), draw.sample(records, len(records))
    rows = [[headers[name] for name in names], *([each[name] for name in names] for each in records)]
    if draw.random() < 0.15:
        return write(path.with_suffix(".xlsx"), rows)
    return write(path.with_suffix(".csv"), rows, delimiter=draw.choice(",;\t"))


@pytest.mark.parametrize("seed", range(24))
def test_renaming_reordering_splitting_and_joining(here, seed):
    draw = random.Random(seed)
    (items, lines), headers = facts(draw), {name: draw.choice(texts) for name, texts in HEADERS.items()}
    sale = ["sku", "day", "units", "price", "amount"]
    if seed % 3 == 0:
        tables = [(lines, sale)]
    elif seed % 3 == 1:  # two exports, one after the other
        cut = len(items) * draw.randrange(10, 30)
        tables = [(lines[:cut], sale), (lines[cut:], sale)]
    else:  # orders, and their lines
        tables = [
            (lines[:: len(items)], ["order", "day"]),
            (lines, ["order", "sku", "units", "price", "amount"]),
        ]
    lists = draw.choice(
        [[["stock", "cost", "lead"]], [["stock"], ["cost", "lead"]], [["lead", "stock"], ["cost"]]]
    )
    tables += [(items, ["sku", *names]) for names in lists]
    stems = draw.sample("abcdef", len(tables))
    paths = [saved(here / stem, *table, draw, headers) for stem, table in zip(stems, tables, strict=True)]
    try:
        catalogue = exported(*paths)
    except TableError as error:
        assert headers["units"] == "Blip" and "number of units" in str(error)
        return
    assert sorted(catalogue.skus) == [item["sku"] for item in items]
    assert not catalogue.warnings and not catalogue.problems
    for item in items:
        row, sold = catalogue.skus.index(item["sku"]), [e["units"] for e in lines if e["sku"] == item["sku"]]
        np.testing.assert_array_equal(catalogue.history.demand[row], sold[::-1])
        read = catalogue.values["on_hand"], catalogue.unit_costs, catalogue.lead_time.normal_days
        assert [values[row] for values in read] == [item["stock"], item["cost"], item["lead"]]

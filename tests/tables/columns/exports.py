"""Made-up files under the headers that well-known systems export. Each cell is a pattern."""

from datetime import date, timedelta

SKUS, NAMES, PRICES = ("LAMP-1", "DESK-2"), ("Reading lamp", "Oak desk"), (40.5, 250)
SOLD = [[5, 3], [6, 3], [6, 6], [2, 5], [1, 4], [2, 1], [7, 2], [3, 3]]  # on every other day
FIRST_DAY = date(2025, 1, 6)
TOTALS = [32, 27]


def lines(columns):
    """Two items on each of eight orders."""
    rows = [list(columns)]
    for order, quantities in enumerate(SOLD):
        day = FIRST_DAY + timedelta(2 * order)
        for at, units in enumerate(quantities):
            cells = {"sku": SKUS[at], "name": NAMES[at], "price": PRICES[at], "units": units, "day": day}
            cells |= {"amount": units * PRICES[at], "later": day + timedelta(3), "order": 2001 + order}
            cells |= {"id": 5500000 + len(rows), "line": 1 + (at + order) % 2, "left": 200 - 3 * len(rows)}
            # ^ marks what a system gives only on the first line of an order.
            own = ("" if at and text.startswith("^") else text.lstrip("^") for text in columns.values())
            rows.append([text.format(**cells) for text in own])
    return rows


def columns(text):
    return dict(part.strip().split("=", 1) for part in text.split("|"))


# The columns of each, then those that hold the SKU, the date and the quantity, and the unit price.
SALES = {
    "Shopify": (
        """Name=#{order} | Email=c{order}@example.com | Financial Status=^paid
        | Paid at=^{later} 10:00:00 -0500 | Fulfillment Status=^fulfilled
        | Fulfilled at=^{later} 11:00:00 -0500 | Subtotal=^{amount} | Total=^{amount} | Discount Code=
        | Created at={day} 10:00:00 -0500 | Lineitem quantity={units} | Lineitem name={name}
        | Lineitem price={price} | Lineitem compare at price=300 | Lineitem sku={sku} | Cancelled at=
        | Vendor=Acme | Location= | Device ID= | Id=^{id} | Lineitem discount=0""",
        ("Lineitem sku", "Created at", "Lineitem quantity", "Lineitem price"),
    ),
    "WooCommerce": (
        """Order Number={order} | Order Status=Completed | Order Date={day} 09:30
        | Email (Billing)=a@example.com | Order Total Amount={amount} | Item #={line} | SKU={sku}
        | Item Name={name} | Quantity (- Refund)={units} | Item Cost={price} | Coupon Code=""",
        ("SKU", "Order Date", "Quantity (- Refund)", "Item Cost"),
    ),
    "Amazon": (
        """amazon-order-id=112-{order} | merchant-order-id=M-{order} | purchase-date={day}T09:15:00+00:00
        | last-updated-date={later}T09:15:00+00:00 | order-status=Shipped | product-name={name}
        | sku={sku} | asin=B0{price} | quantity={units} | currency=USD | item-price={amount} | item-tax=0
        | ship-city=Ely""",
        ("sku", "purchase-date", "quantity", None),
    ),
    "Square": (
        """Date={day} | Time=19:01:12 | Time Zone=Eastern Time (US & Canada) | Category=Home
        | Item={name} | Qty={units} | Price Point Name=Regular | SKU= | Gross Sales=${amount}
        | Net Sales=${amount} | Transaction ID=T{order} | Event Type=Payment | Location=Main St | Unit=ea
        | Count=1""",
        ("Item", "Date", "Qty", None),
    ),
    "QuickBooks": (
        """Date={day:%m/%d/%Y} | Transaction Type=Invoice | Num={order} | Customer=Bistro
        | Product/Service={sku} | Memo/Description={name} | Qty={units} | Sales Price={price}
        | Amount={amount} | Balance={left}""",
        ("Product/Service", "Date", "Qty", "Sales Price"),
    ),
    "Odoo": (
        """Order Reference=^S0{order} | Customer=^Bistro | Order Date=^{day} 08:00:00
        | Order Lines/Product/Name={name} | Order Lines/Product/Internal Reference={sku}
        | Order Lines/Quantity={units} | Order Lines/Unit Price={price} | Order Lines/Subtotal={amount}""",
        (
            "Order Lines/Product/Internal Reference",
            "Order Date",
            "Order Lines/Quantity",
            "Order Lines/Unit Price",
        ),
    ),
    "ERPNext": (
        """Item Code={sku} | Item Name={name} | Item Group=Products | Quantity={units} | UOM=Nos
        | Rate={price} | Amount={amount} | Sales Order=SO-{order} | Transaction Date={day:%d-%m-%Y}
        | Customer=Bistro | Delivered Quantity=0 | Billed Amount=0""",
        ("Item Code", "Transaction Date", "Quantity", "Rate"),
    ),
    "SAP": (
        """Material Document=49{order} | Item={line} | Material={sku} | Material Description={name}
        | Plant=1000 | Storage Location=0001 | Movement Type=601 | Batch=B01
        | Posting Date={day:%d.%m.%Y} | Document Date={later:%d.%m.%Y} | Qty in unit of entry={units}
        | Unit of Entry=PC | Amt.in Loc.Cur.={amount} | Time of Entry=10:11:12""",
        ("Material", "Posting Date", "Qty in unit of entry", None),
    ),
    "Business Central": (
        """Posting Date={day} | Entry Type=Sale | Document No.=10{order} | Item No.={sku}
        | Description={name} | Location Code=BLUE | Quantity={units} | Invoiced Quantity={units}
        | Remaining Quantity=0 | Qty. per Unit of Measure=12 | Sales Amount (Actual)={amount}
        | Entry No.={id}""",
        ("Item No.", "Posting Date", "Quantity", None),
    ),
    "Xero": (
        """*ContactName=Bistro | EmailAddress=a@example.com | POAddressLine1=1 High St | POCity=Ely
        | *InvoiceNumber=INV-{order} | Reference= | *InvoiceDate={day:%d/%m/%Y} | *DueDate={later:%d/%m/%Y}
        | Total=900 | InventoryItemCode={sku} | *Description={name} | *Quantity={units} | *UnitAmount={price}
        | Discount= | *AccountCode=200 | *TaxType=VAT | TaxAmount=0 | Currency=GBP""",
        ("InventoryItemCode", "*InvoiceDate", "*Quantity", "*UnitAmount"),
    ),
    "Shopify's report": (
        "Day={day} | Product title={name} | Product variant SKU at time of sale={sku} | Net "
        "items sold={units}",
        ("Product variant SKU at time of sale", "Day", "Net items sold", None),
    ),
    "QuickBooks' new report": (
        """Transaction date={day:%m/%d/%Y} | Transaction type=Invoice | Num={order}
        | Product/Service full name={sku} | Description={name} | Quantity={units} | Sales price={price}
        | Amount={amount} | Balance={left}""",
        ("Product/Service full name", "Transaction date", "Quantity", "Sales price"),
    ),
    "Amazon's ledger": (
        """Date={day:%m/%d/%Y} | FNSKU=X00{sku} | ASIN=B0{price} | MSKU={sku} | Title={name}
        | Event Type=Shipments | Reference ID= | Quantity=-{units} | Fulfillment Center=LTN4
        | Disposition=SELLABLE | Reason= | Country=GB | Date and Time={day}T00:00:00+0000""",
        ("MSKU", "Date", "Quantity", None),
    ),
    "SAP in Portuguese": (
        """Material={sku} | Texto breve material={name} | Centro=BR02 | Depósito=0001 | Tipo de movimento=261
        | Data de lançamento={day:%d.%m.%Y} | Qtd. UM registro=-{units} | UM registro=PC""",
        ("Material", "Data de lançamento", "Qtd. UM registro", None),
    ),
}

# One row of each, and the column of each field.
STOCK = {
    "Shopify": (
        """Handle=lamp | Title=Lamp | SKU=LAMP-1 | HS Code=9405 | Location=Needham | Bin name=A-01-02
        | Incoming (not editable)=60 | Unavailable (not editable)=0 | Committed (not editable)=8
        | Available (not editable)=42 | On hand (current)=50 | On hand (new)=""",
        {"on_hand": 50, "on_order": 60, "allocated": 8},
    ),
    "WooCommerce": (
        """ID=10 | Type=simple | SKU=LAMP-1 | Name=Lamp | Published=1 | In stock?=1 | Stock=50
        | Low stock amount=5 | Backorders allowed?=0 | Sold individually?=0 | Regular price=40
        | Categories=Home""",
        {"on_hand": 50},
    ),
    "Amazon": (
        """sku=LAMP-1 | fnsku=X001 | asin=B07 | product-name=Lamp | your-price=40
        | mfn-fulfillable-quantity= | afn-warehouse-quantity=59 | afn-fulfillable-quantity=50
        | afn-unsellable-quantity=1 | afn-reserved-quantity=8 | afn-total-quantity=119
        | afn-inbound-working-quantity=10 | afn-inbound-shipped-quantity=20
        | afn-inbound-receiving-quantity=30""",
        {"on_hand": 50, "on_order": 60},
    ),
    "Square": (
        """Token=AB12 | Item Name=Lamp | Variation Name=Regular | SKU=LAMP-1 | Price=40
        | Default Unit Cost=22 | Enabled [Main]=Y | Current Quantity [Main]=50 | New Quantity [Main]=
        | Stock Alert Count [Main]=5""",
        {"on_hand": 50, "unit_cost": 22},
    ),
    "QuickBooks": (
        """Product/Service Name=Lamp | SKU=LAMP-1 | Type=Inventory | Sales Price / Rate=40
        | Purchase Cost=22 | Quantity On Hand=50 | Reorder Point=9 | Inventory Asset Account=Stock
        | Qty on PO=60""",
        {"on_hand": 50, "on_order": 60, "unit_cost": 22},
    ),
    "Odoo": (
        """Internal Reference=LAMP-1 | Name=Lamp | Sales Price=40 | Cost=22 | Quantity On Hand=50
        | Free To Use Quantity=42 | Incoming=60 | Outgoing=8 | Forecasted Quantity=102""",
        {"on_hand": 50, "on_order": 60, "allocated": 8, "unit_cost": 22},
    ),
    "ERPNext": (
        """Item Code=LAMP-1 | Item Name=Lamp | Warehouse=Stores | UOM=Nos | Actual Qty=50 | Planned Qty=1
        | Requested Qty=2 | Ordered Qty=60 | Reserved Qty=8 | Reserved Qty for Production=0
        | Projected Qty=105""",
        {"on_hand": 50, "on_order": 60, "allocated": 8},
    ),
    "SAP": (
        """Material=LAMP-1 | Plnt=1000 | SLoc=0001 | BUn=PC | Unrestricted=50 | Value Unrestricted=1100
        | Transit/Transf.=60 | Val. in Trans./Tfr=1320 | Quality Inspection=3 | Blocked=1""",
        {"on_hand": 50, "on_order": 60},
    ),
    "Xero": (
        """*ItemCode=LAMP-1 | ItemName=Lamp | PurchasesDescription=Lamp | PurchasesUnitPrice=22
        | PurchasesAccount=310 | SalesUnitPrice=40 | SalesAccount=200 | InventoryAssetAccount=630""",
        {"unit_cost": 22},
    ),
    "Shopify's report": (
        """Handle=lamp | Title=Lamp | Vendor=Acme | Variant SKU=LAMP-1 | Variant Grams=900
        | Variant Inventory Tracker=shopify | Variant Inventory Qty=50 | Variant Inventory Policy=deny
        | Variant Price=40 | Variant Barcode=036000291452 | Cost per item=22 | Status=active""",
        {"on_hand": 50, "unit_cost": 22},
    ),
    "SAP in Portuguese": (
        """Material=LAMP-1 | Texto breve material=Lamp | UM básica=PCS | Centro=BR02 | Utilização livre=50
        | Val.utiliz.livre=1100""",
        {"on_hand": 50},
    ),
    "Business Central": (
        """No.=LAMP-1 | Description=Lamp | Inventory=50 | Qty. on Purch. Order=60 | Qty. on Sales Order=8
        | Unit Cost=22 | Unit Price=40 | Vendor No.=30000 | Shelf No.=D1""",
        {"on_hand": 50, "on_order": 60, "allocated": 8, "unit_cost": 22},
    ),
}

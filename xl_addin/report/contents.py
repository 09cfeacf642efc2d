"""The report's sheets: their order, which lead, and what each is for."""

LEADING_SHEETS = ("Summary", "Purchase orders", "Transfers", "At risk")  # the day's work
LINKED_SHEETS = (
    *LEADING_SHEETS[1:],
    "Buying plan",
    "Item picture",
    "Results",
    "Savings",
    "Reality check",
    "Problems",
    "Assumptions",
)
PURPOSES = {
    "Purchase orders": "Today's order for each supplier, to change, print and send.",
    "Transfers": "What to move between your locations today, as a list to pick from.",
    "At risk": "What will run out before its next delivery.",
    "Changes": "What is different since the last plan, the most money first.",
    "Buying plan": "The coming year's purchases by supplier and month, and the stock's value.",
    "Supplier forecast": "The same in quantities, for each supplier to see its own part.",
    "Excess stock": "What you hold too much of, what no longer sells, and what will expire.",
    "Demand events": "What promotions and holidays sold and should sell, and the stockouts that sales hide.",
    "Item picture": "Choose an item, and see its sales, its forecast and its stock ahead.",
    "Results": "Every item: what to do, and all its figures.",
    "Order today": "The items that are due, with the stock and the reorder point behind each.",
    "Expedite": "Which of today's orders to speed up, how, and at what price.",
    "Item details": "Each item's best policy at every lead time worth comparing.",
    "Savings": "The plan beside the policy that you use today.",
    "Crashing": "The lead times that are worth paying to shorten on every order.",
    "Lost-rate doubt": "Where it would pay most to learn how many customers do not wait.",
    "Reality check": "What the plan promises, and what it gives when replayed on your sales.",
    "Item history": "How much history stands behind each item.",
    "Problems": "Each fault in the input, and how to mend it.",
    "Assumptions": "The files, the settings, and how each column was read.",
}

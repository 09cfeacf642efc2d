"""Who sells each item, in what unit and currency, and how long they take."""

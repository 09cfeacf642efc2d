"""The stock as it stands, and the one ledger that moves it on through the days."""

"""The demand models, and what a policy costs under them. `models` says what each must offer."""

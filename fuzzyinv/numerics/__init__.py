"""Mathematics on whole arrays that knows nothing of stock."""

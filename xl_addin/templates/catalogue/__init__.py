"""The sheets for a whole catalogue, which need the worksheet functions."""

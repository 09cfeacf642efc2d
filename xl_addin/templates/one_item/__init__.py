"""The sheets for one item and for the paper's examples, which every edition has."""

"""What every sheet is drawn with. It knows nothing of any one sheet or edition."""

"""Which lines of sales or orders count, and in what unit."""

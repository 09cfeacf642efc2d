"""A Policy, with its figures and notes, today's purchase orders and the schedule."""

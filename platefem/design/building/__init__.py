"""Rules on the building as a whole, and what no rule here checks."""

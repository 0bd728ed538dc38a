"""The sector table, and the orders that come from data: clustering and untangling."""

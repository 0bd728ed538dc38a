"""What the legend says, before it is drawn."""

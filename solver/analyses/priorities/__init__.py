"""The weights under which the plan is optimal, and the exchange rates that they imply."""

"""How far the plan is from efficient, and a plan that beats it."""

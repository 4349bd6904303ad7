"""What is wrong with a plan, and the plans to offer in its place."""

"""The cone at the plan, and the engines that answer its one question."""

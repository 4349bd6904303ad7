"""Plans of whole numbers: cutting planes over the rival plans, and branching on which objective stops one."""

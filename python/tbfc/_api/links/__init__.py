"""Accounts that act together: links, groups, their evidence, and the choice of a lag."""

"""Which columns of a table are the upper vertex, the lower vertex and the time."""

"""Exact counts on a Dask cluster, for graphs that outgrow one machine's memory.

It needs the extra ``distributed``. Dask is imported by the first call.
"""

from tbfc.distributed._counting import count

__all__ = ["count"]

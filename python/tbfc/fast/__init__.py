"""The production back end, in Rust. `tbfc.count` is this module's."""

from tbfc.fast._counting import count, count_by_delta
from tbfc.fast._estimates import approx_count, estimate, fit_sgrapp, sgrapp_count
from tbfc.fast._listing import butterflies, butterfly_batches
from tbfc.fast._significance import significance
from tbfc.fast._stream import Stream, sliding
from tbfc.fast._tables import pair_counts, vertex_counts

__all__ = [
    "Stream",
    "approx_count",
    "butterflies",
    "butterfly_batches",
    "count",
    "count_by_delta",
    "estimate",
    "fit_sgrapp",
    "pair_counts",
    "sgrapp_count",
    "significance",
    "sliding",
    "vertex_counts",
]

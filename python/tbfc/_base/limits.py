"""The sizes past which input is refused. docs/input.md lists them."""

#: The extension's limit, kept by both back ends. A layer has no more vertices than there are edges.
MAX_EDGES = 1_000_000_000
#: A line of text, or a row whose quoted fields span lines.
MAX_LINE_BYTES = 4 << 20
#: What must be held whole: a JSON document, or a binary format that comes packed or through a pipe.
MAX_HELD_BYTES = 4 << 30
#: Logs pack to between a third and a thirtieth. Far beyond that, a small file could fill memory.
MAX_PACKING_RATIO = 200
#: What may unpack at any ratio.
FREELY_UNPACKED_BYTES = 256 << 20
#: Such as a gzipped file in a gzipped tar archive, which is three.
MAX_NESTING = 4
#: Objects and lists around a value that is read. A tweet has six.
MAX_DEPTH = 32
#: What the lists of one record may give. Two short lists can make a great many pairs.
MAX_LIST_EDGES = 1_000_000

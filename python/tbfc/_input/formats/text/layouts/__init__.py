"""Recognises delimited text by its first lines: its marks, its header and its columns."""

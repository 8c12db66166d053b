"""`tbfc.fast.Stream`, in a module of its own so that it is imported only when used."""

from tbfc._api.streams.stream import BaseStream
from tbfc.fast._backend import BACKEND


class Stream(BaseStream):
    __doc__ = BaseStream.__doc__
    __module__ = BACKEND.module
    _backend = BACKEND

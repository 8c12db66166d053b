"""Links: pairs of accounts that take the same items within a *lag* of each other.

    ann  --x-------------------------y------z-------
    bob  ---x-------------------------y----------z--
           |-|                       |-|    too late

Ann and Bob *meet* on x and on y, so they have a link of two items. It is a butterfly whose two
wedges are each short, however far apart the two items are.

Read ``meetings``, ``score``, ``chance`` and ``search``, in that order. Which links make a group,
and which lag to take, is the same code for both twins: ``tbfc._api.links``.
"""

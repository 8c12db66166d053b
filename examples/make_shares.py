"""Make up two weeks of accounts that share stories, with three rings among them. Prints CSV."""

import random
from datetime import datetime, timedelta

DAY = 86_400
START, LENGTH = datetime(2025, 3, 3), 14 * DAY

#: Each ring's size, its stories, the longest delay of a member in seconds, and whether one leads.
RINGS = [(9, 18, 90, True), (5, 20, 3, False), (3, 12, 150, True)]

# Only `random()` gives the same numbers in every version of Python.
draw = random.Random(1).random


def make() -> tuple[list[tuple[int, str, str]], list[list[str]]]:
    """The shares as (second, account, story), and the rings, each with any leader first."""
    accounts = [f"user{number}" for number in range(1500)]
    stories = [(f"story{number}", draw() * LENGTH) for number in range(900)]
    shares = []
    for story, published in stories:
        # A few stories go far, mostly in their first hours, and a few accounts share a lot.
        for _ in range(int(3 / (draw() + 0.004) ** 0.75)):
            account = accounts[int(len(accounts) * draw() ** 2)]
            shares.append((int(published + DAY * draw() ** 3), account, story))

    recruits, rings = sorted(accounts[100:], key=lambda _: draw()), []
    for size, count, delay, is_led in RINGS:
        rings.append([recruits.pop() for _ in range(size)])
        for story, published in sorted(stories, key=lambda _: draw())[:count]:
            call = int(published + 3600 * draw())
            for member in rings[-1]:
                if is_led and member == rings[-1][0]:
                    shares.append((call, member, story))
                elif draw() < 0.8:
                    shares.append((call + 1 + int(delay * draw()), member, story))
    return sorted(shares), rings


if __name__ == "__main__":
    print("account,story,time")
    for second, account, story in make()[0]:
        print(f"{account},{story},{START + timedelta(seconds=second):%Y-%m-%dT%H:%M:%SZ}")

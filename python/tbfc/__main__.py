"""``python -m tbfc``."""

from tbfc.cli import main

if __name__ == "__main__":
    main()

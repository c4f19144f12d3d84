"""`python -m rorqual`, for when the `rorqual` script is not on the path."""

from rorqual.cli.app import main

if __name__ == "__main__":
    main()

"""`python -m rankagg_core` is the `rankagg` command."""

from rankagg_core._cli import main

if __name__ == "__main__":
    main()

"""`python -m rankagg_core` is the `rankagg` command."""

from rankagg_core._cli import launch

if __name__ == "__main__":
    launch()

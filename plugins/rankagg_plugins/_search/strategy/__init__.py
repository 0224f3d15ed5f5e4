"""Which methods run on a problem, in what order, and for how long."""

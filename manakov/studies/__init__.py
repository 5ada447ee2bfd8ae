"""Studies that call the solver many times."""

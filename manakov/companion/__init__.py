"""What the notebooks share: the paper's data, one style of figure, and the writing of results."""

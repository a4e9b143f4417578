"""The names of the options that a window depends on.

They are not in `settings.py`, because that imports pydantic, which is slow.
"""

# The options that choose each window's rows and banks, and those of the estimate within it.
CHOOSING = (
    *("window", "step", "group_by", "min_banks", "exclude"),
    *("min_coverage", "recent_rows", "repeats"),
)
ESTIMATING = (
    *("transform", "half_life", "model", "lags", "ordering", "covariance"),
    *("first", "correction", "penalty", "threshold"),
)

"""What a careful user would give to HiGHS. Inside this package, amounts are in units of scale."""

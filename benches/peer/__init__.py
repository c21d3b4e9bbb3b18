"""The benchmark that sets papu beside HiGHS. `scripts/bench` runs it."""

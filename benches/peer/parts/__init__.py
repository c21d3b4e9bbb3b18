"""The parts of the benchmark. Each has a `run` that turns a `Plan` into a `Report`."""

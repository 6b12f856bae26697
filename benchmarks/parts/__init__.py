"""One module a part of the benchmark. Each has run(bench), which returns its tables."""

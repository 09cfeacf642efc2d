"""Speed, memory and the promise on real demand. Run `python -m benchmarks`."""

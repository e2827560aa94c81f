"""Writes the benchmark's fleet with NumPy and PyArrow. It is a process of its own, so that its memory can be measured."""

import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

HOSTS, METRICS, STEPS = 1000, 10, 10_000


def write(path: str) -> None:
    """The same fleet, a hundred steps at a time, as a careful NumPy user would write it."""
    rng, length = np.random.default_rng(0), 100
    gains, noise = rng.uniform(0.5, 1.5, (METRICS, 1, HOSTS)), np.zeros((METRICS, HOSTS))
    names = ["t", "host", *(f"metric{n}" for n in range(METRICS))]
    schema = pa.schema([(name, pa.float64() if "metric" in name else pa.int64()) for name in names])
    with pq.ParquetWriter(path, schema) as writer:
        for start in range(0, STEPS, length):
            t, values = np.arange(start, start + length), rng.standard_normal((METRICS, length, HOSTS))
            for step in range(length):
                noise = values[:, step] = 0.9 * noise + values[:, step]
            values += gains * (50 + 20 * np.sin(2 * np.pi * t / 1440))[:, None]
            columns = [t.repeat(HOSTS), np.tile(np.arange(HOSTS), length), *values.reshape(METRICS, -1)]
            writer.write_table(pa.table(columns, schema=schema))


if __name__ == "__main__":
    write(sys.argv[1])

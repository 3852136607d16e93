"""Fits bands to many spectra on a Dask cluster. Replace `load` by your own reader."""

import numpy as np
from distributed import Client

import datafission


def load(number: int) -> tuple[np.ndarray, np.ndarray]:
    """A made-up spectrum with noise of sigma 1, whose line moves with its number."""
    loglam = np.linspace(3.58, 3.96, 2000)
    line = 8 * np.exp(-(((loglam - 3.65 - number / 100) / 0.006) ** 2))
    return loglam, np.random.default_rng(number).normal(5 + line)


def fit(number: int) -> datafission.Trend:
    # A seed for each spectrum keeps their splits independent, and lets a lost task be rerun.
    return datafission.trend(*load(number), sigma=1, seed=number, threads=1)


if __name__ == "__main__":
    with Client(n_workers=2, host="127.0.0.1", dashboard_address=None) as client:
        for result in client.gather(client.map(fit, range(20))):
            peak = result.estimate.argmax()
            low, high = result.band_low[peak], result.band_high[peak]
            print(f"peak at {result.x[peak]:.3f}, with a flux from {low:.1f} to {high:.1f}")

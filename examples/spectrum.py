"""Bands for a spectrum: python examples/spectrum.py PICTURE.png [SDSS_SPECTRUM.fits]"""

import sys

import numpy as np
from astropy.io import fits
from matplotlib import pyplot

import datafission

if len(sys.argv) > 2:
    pixels = fits.getdata(sys.argv[2], 1)
    pixels = pixels[pixels["ivar"] > 0]
    loglam, flux, sigma = pixels["loglam"], pixels["flux"], pixels["ivar"] ** -0.5
else:
    # A made-up spectrum: one emission line on a slope, noisier towards the red.
    loglam, sigma = np.linspace(3.58, 3.96, 3000), np.linspace(1, 2, 3000)
    truth = 40 - 8 * loglam + 12 * np.exp(-(((loglam - 3.7) / 0.008) ** 2))
    flux = np.random.default_rng(0).normal(truth, sigma)

result = datafission.trend(loglam, flux, sigma=sigma, seed=1)
print(result)
result.plot().set(xlabel="log wavelength", ylabel="flux")
pyplot.savefig(sys.argv[1] if len(sys.argv) > 1 else "spectrum.png")

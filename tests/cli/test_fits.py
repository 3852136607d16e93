import gzip

import numpy as np
import pytest
from astropy.io import fits
from test_reports import Report

RNG = np.random.default_rng(1)
LOGLAM = np.linspace(3.6, 3.9, 300, dtype="f4")
FLUX = (np.sin(40 * LOGLAM) + RNG.normal(size=300) / 4).astype("f4")
IVAR = np.where(np.arange(300) % 100 == 7, [0, -1] * 150, 16).astype("f4")


def save(fission, *tables, name="spec.fits"):
    fits.HDUList([fits.PrimaryHDU(), *tables]).writeto(fission.folder / name, overwrite=True)
    return name


def spectrum(*more, shape=(300,), code="E"):
    columns = {"FLUX": FLUX, "LOGLAM": LOGLAM, "IVAR": IVAR}
    return fits.BinTableHDU.from_columns(
        [fits.Column(k, code, array=v.reshape(shape)) for k, v in columns.items()] + list(more),
        name="COADD",
    )


def rows(fission, *arguments):
    return fission.json("trend", *arguments, "--seed", 1)["rows"]


def test_sdss_defaults_equal_the_same_numbers_in_csv(fission):
    good = IVAR > 0
    fission.table(t=LOGLAM[good].tolist(), y=FLUX[good].tolist())
    result = fission.json("trend", save(fission, spectrum()), "--seed", 1)
    assert result["rows"] == rows(
        fission, "data.csv", "--x", "t", "--response", "y", "--sigma", 0.25
    )
    assert result["rows_dropped"] == 3
    assert "Dropped 3 of 300" in result["warnings"][0]


def test_the_flux_takes_its_unit_from_the_primary_header(fission):
    fits.setval(fission.folder / save(fission, spectrum()), "BUNIT", value="mJy")
    fission.run("trend", "spec.fits", "--report", "page.html")
    assert "FLUX (mJy)" in (fission.folder / "page.html").read_text()


def test_other_ways_to_store_it(fission):
    expected = rows(fission, save(fission, spectrum()))
    packed = gzip.compress((fission.folder / "spec.fits").read_bytes())
    assert rows(fission, fission.write(packed, "spec[1].fits.gz")) == expected
    assert rows(fission, save(fission, spectrum(shape=(1, 300), code="300E"))) == expected
    vectors = fits.Column("v", "2D", array=np.zeros((300, 2)))
    words = fits.Column("w", "5A", array=['a,"b'] * 300)
    assert rows(fission, save(fission, spectrum(vectors, words))) == expected
    other = fits.BinTableHDU.from_columns([fits.Column("z", "D", array=[1.0])], name="META")
    name = save(fission, fits.ImageHDU(np.zeros((3, 3))), other, spectrum())
    assert rows(fission, name, "--hdu", "coadd") == rows(fission, name, "--hdu", 3) == expected
    assert "2 META, 3 COADD" in fission.refusal("trend", name, "--hdu", "no", status=2)


def test_a_split_leaves_out_the_pipelines_model(fission):
    name = save(fission, spectrum(fits.Column("model", "E", array=FLUX)))
    fission.run("split", name, "--out", "s", "--seed", 1)
    assert (fission.folder / "s/selection.csv").read_text().startswith("FLUX,LOGLAM,IVAR\n")
    assert fission.json("trend", "s")["rows"] == rows(fission, name)


def test_scaled_integers_and_nulls(fission):
    counts = np.arange(40000, 40020, dtype="u2")
    values = np.where(counts == 40003, -9, counts.astype(int) % 7)
    table = fits.BinTableHDU.from_columns(
        [
            fits.Column("t", "I", bzero=32768, array=counts),
            fits.Column("y", "J", null=-9, array=values),
        ]
    )
    found = rows(fission, save(fission, table), "--x", "t", "--response", "y", "--sigma", 1)
    assert [row["x"] for row in found] == [t for t in counts if t != 40003]


@pytest.mark.parametrize("size", [40, 2880, 3000, 5760, 7000])
def test_a_file_cut_short_is_refused(fission, size):
    whole = (fission.folder / save(fission, spectrum())).read_bytes()
    assert "cut.fits" in fission.refusal("trend", fission.write(whole[:size], "cut.fits"))


def test_a_spectrum_in_log_wavelength_is_drawn_by_wavelength(fission):
    report = Report(fission, "trend", save(fission, spectrum()), "--seed", 1)
    assert {"wavelength (Å)", "6000"} <= set(report.figures[0].itertext())

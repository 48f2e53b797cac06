"""Where the app and the samples are: inside the package in a wheel, beside it in a clone."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").exists() else _PACKAGE.parent
SAMPLE = ROOT / "sample_data" / "mill-2005.xlsx"
SYNTHETIC_EXTRAS = SAMPLE.with_name("synthetic-prices-and-specification.xlsx")
SAMPLE_HVI = SAMPLE.with_name("synthetic-hvi-mill")
SAMPLES = {"sample": SAMPLE, "sample-hvi": SAMPLE_HVI}  # by the word that stands for each
SYNTHETIC_FARM = "Synthetic farm"  # how its origins begin, which marks it in every file that it reaches

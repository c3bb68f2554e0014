"""Other ways to the same gaits, written as a competent user would, to measure bipedgait against."""

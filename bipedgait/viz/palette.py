"""Okabe and Ito's colours, which colour-blind readers can tell apart, and some greys."""

BLUE, ORANGE, GREEN, VERMILION = "#0072b2", "#e69f00", "#009e73", "#d55e00"
CATEGORIES = (BLUE, VERMILION, GREEN, "#cc79a7", ORANGE, "#56b4e9", "#000000")
INK, GREY, LIGHT_GREY, PALE = "#2b3036", "#7d858d", "#bdc2c7", "#eceef0"

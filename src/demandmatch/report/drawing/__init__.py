"""Small labelled graphs as plain shapes, which SVG and matplotlib both can draw."""

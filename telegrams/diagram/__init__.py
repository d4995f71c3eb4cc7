"""The line plan: a design as plain shapes and labels, written as SVG or as A3 sheets."""

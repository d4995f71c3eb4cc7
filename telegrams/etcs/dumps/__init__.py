"""Telegrams as other tools dump them: wrapped, in columns, as bits, as C arrays or as raw bytes.

One value a line is the rule. Every other reading comes with a note that names it.
"""

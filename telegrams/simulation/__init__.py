"""Drives trains along routes, by what the code files say (TRVINFRA-00301, chapter 7)."""

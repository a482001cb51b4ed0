"""Compiled loops: arrays in and arrays out.

They are plain serial loops, which compile quickly and are safe under threads. Pass writable, contiguous float64
arrays, since each new kind of argument costs another compilation.
"""

"""The law of propagation of uncertainty (JCGM 100), with the figures that are quoted beside it."""

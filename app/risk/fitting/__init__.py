"""Mixtures of bounded power laws (Kaneko, Arima, Yoshida and Yuzui, 2015)."""

"""The table of the study's parameters, and the questions that typing a value can raise."""

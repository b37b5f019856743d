"""Values that are exact, random or judged, and their way through a model (Sun, Zheng and Gang, 2018)."""

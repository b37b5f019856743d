"""All of Qt: the window, its panels, plots and jobs."""

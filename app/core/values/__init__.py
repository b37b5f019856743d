"""Values as users type them: their notation, their units, and the parameters that they name."""

"""What every kind of model is written in: fields, values, tables, results and descriptions."""

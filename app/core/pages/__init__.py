"""How results are described: the parts of a page, and those that several kinds of item share."""

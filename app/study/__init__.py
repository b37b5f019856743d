"""The document: its edits, evaluation, verdicts, pages, saving and migrations."""

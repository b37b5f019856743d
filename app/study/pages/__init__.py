"""The pages of a study: each joins what a kind says of its result with verdicts, settings and findings."""

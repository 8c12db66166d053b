"""Coverage-guided fuzzing. README.md describes the targets."""

"""The parts of the Upload page: the files, the questions, how they were read, and what they would change."""

"""The strong model: a linear relaxation that cuts make exact, and the work that shrinks it."""

"""How inspection grades fall with time, and what it takes to hold them."""

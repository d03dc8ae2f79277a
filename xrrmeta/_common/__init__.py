"""Small things that every layer needs, and that know none of them."""

"""Work lists that hold when real times differ from the estimates, and what to expect of them."""

"""Scripts that measure speed, memory and the quality of plans. They are not part of the product."""

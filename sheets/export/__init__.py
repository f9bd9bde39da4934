"""Workbooks out: the plan to hand out, and the input as edited."""

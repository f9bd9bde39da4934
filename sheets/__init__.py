"""Files in and out: cells to a Shop, a Shop to a Problem, a plan to a workbook."""

"""`vpa` and `msyr`: recruitment and MSYR from catch at age."""

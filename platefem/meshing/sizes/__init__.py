"""How large the cells are, place by place."""

def rehearse() -> None:
    pass
